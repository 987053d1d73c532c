"""Why a file could not be fetched."""

from sortedl1.signals.recording import SignalError


class RemoteError(SignalError):
    """A file could not be fetched.

    `status` is the HTTP status, where that is the reason; `slow` says that time ran out.
    `absent` says that a server answered that it lacks the file, whatever the others did.
    """

    def __init__(self, message: str, status: int | None = None, *, slow: bool = False) -> None:
        super().__init__(message)
        self.status, self.slow = status, slow
        self.absent = status in (404, 410)


class NotCachedError(RemoteError):
    """A file is not in the cache, and the network was not to be used."""


class TransientError(RemoteError):
    """A fault worth a retry. `pause` is the seconds that the server asks to wait first."""

    pause = 0.0


def cut_off_error(path: str) -> TransientError:
    """Return the error for a body that ended early."""
    return TransientError(f"The download of {path} was cut off before its end. Try again.")


def web_page_error(path: str) -> RemoteError:
    """Return the error for a page that came in place of a file."""
    return RemoteError(
        f"A web page came in place of {path}, probably this network's sign-in portal or the "
        "server's login. Sign in to the network with a browser and try again."
    )


def status_error(path: str, server: str, status: int, retry_after: str = "") -> RemoteError:
    """Return the error for an HTTP status that brings no file."""
    if status == 511:
        return web_page_error(path)
    if status in (408, 429) or status >= 500:
        error = TransientError(
            f"For now, {server} is unavailable ({status}). Try again in a few minutes.", status
        )
        error.pause = float(retry_after) if retry_after.isdecimal() else 0.0
        return error
    if status == 401:
        message = f"For {path}, {server} asks for a login, or refuses the one given (401)."
    elif status == 403:
        message = (
            f"Access to {path} is forbidden (403). On PhysioNet that means a deprecated version, "
            "or a database that needs credentials; see "
            f"https://physionet.org/content/{path.partition('/')[0]}/. Name a current version, or "
            "download a credentialed record yourself and open its files."
        )
    elif status in (404, 410):
        message = (
            f"{path} was not found on {server} ({status}). Check the names of the database and "
            "the record, their letter case, and the version, as in mitdb/1.0.0/100. An EDF record "
            "keeps its suffix, as in adfecgdb/r01.edf."
        )
    elif status == 416:
        message = f"{path} is truncated on {server}: it is shorter than its header says."
    else:
        message = f"The request for {path} got the unexpected status {status}; try again."
    return RemoteError(message, status)
