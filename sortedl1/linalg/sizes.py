"""The memory that a problem needs, and how many fit at once."""

from sortedl1.errors import InputError
from sortedl1.linalg.operators import EXACT_ENTRIES
from sortedl1.linalg.sensing import MATRIX_FREE, MAX_ENTRIES
from sortedl1.runtime.memory import MB, MEMORY_VARIABLE, memory_limit, resident_memory

SIZE_LIMIT_HELP = (
    f"The largest problem has n × m = {MAX_ENTRIES:,}, such as 16,384 × 8,192, if the memory "
    "allows; with --sensing dct, which needs no matrix, only the memory limits it."
)
MEMORY_HELP = (
    "The memory is estimated first: 290 MB for the process, 128 bytes a sample, "
    "and for a matrix 45 bytes an entry up to 2^24 entries, or 24 bytes an entry "
    "and 16 m^2 beyond. Fewer workers are "
    "used if all would not fit, and a problem is refused only if one would not. "
    "The estimate is for l1 and reweighting; other methods, or solver=exact on a "
    "large problem, may need more. recover warns if the results that it keeps may not fit too."
)
PROCESS_BYTES = 290 * MB  # Python with the libraries and the compiled solvers
# Workers are planned to fill only this much, since some methods need more than the estimate.
_PLANNED_SHARE = 0.75
_RESULT_BYTES_PER_SAMPLE = 8 * (2 * 4 + 2)


def solve_bytes(m: int, n: int, sensing: str) -> int:
    """Estimate the peak memory of making a problem and solving it by ℓ1 or by reweighting."""
    vectors = 128 * n
    if m * n <= EXACT_ENTRIES:  # Φ, A, the scaled equations, a tableau and a solver's copy of it
        return vectors + 45 * m * n
    if sensing in MATRIX_FREE:
        return vectors
    # Φ, A, and A with orthonormal rows; the Gram matrix and its factor.
    return vectors + 24 * m * n + 16 * min(m, n) ** 2


def comparison_bytes(m: int, n: int, sensing: str, runs: int) -> int:
    """Estimate the peak memory of a process that keeps the results of so many runs.

    A result holds the signal and the weights at four steps or more, and the answer with its
    coefficients. A run that stops early holds less, so no problem is refused by this estimate.
    `python -m benchmarks.memory commands` compares it with measured peaks.
    """
    return PROCESS_BYTES + solve_bytes(m, n, sensing) + runs * _RESULT_BYTES_PER_SAMPLE * n


def check_problem_size(m: int, n: int, sensing: str) -> None:
    """Refuse, before any of it is made, a problem that is too large even for one worker."""
    problem = f"A problem with n = {n:,} and m = {m:,}"
    if sensing not in MATRIX_FREE and m * n > MAX_ENTRIES:
        raise InputError(f"{problem} is too large. {SIZE_LIMIT_HELP}")
    needed, limit = PROCESS_BYTES + solve_bytes(m, n, sensing), memory_limit()
    if needed > limit:
        other = "" if sensing in MATRIX_FREE else ", or --sensing dct, which needs no matrix"
        raise InputError(
            f"{problem} needs about {needed // MB:,} MB of memory, and the limit here is "
            f"{limit // MB:,} MB. Take a smaller one{other}. To try it all the same, set "
            f"{MEMORY_VARIABLE} higher."
        )


def workers_that_fit(wanted: int, bytes_each: int, reserved: int = 0) -> int:
    """As many of the wanted workers as fit beside this process and `reserved`; at least one."""
    room = int(_PLANNED_SHARE * memory_limit()) - resident_memory() - reserved
    return max(1, min(wanted, room // max(bytes_each, 1)))
