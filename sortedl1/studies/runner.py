"""The one runner: it hands out trials in batches, and saves their answers in the study's order.

Because of that order a results file is always a beginning of the finished one, whoever solved
what. So resuming is only counting, and memory does not grow with the number of trials.
"""

from collections import deque
from collections.abc import Generator, Iterator, Sequence
from itertools import islice
from typing import BinaryIO

from sortedl1.methods.method import Method
from sortedl1.studies import results_file
from sortedl1.studies.pools import Pending, Pool, open_pool
from sortedl1.studies.study import Coordinates, Study
from sortedl1.studies.work import Answers, Batch
from sortedl1.version import __version__

_BATCH_SECONDS = 0.25  # long against the cost of sending, short against a person's patience
_LARGEST_BATCH = 256


def continue_study(
    study: Study, file: BinaryIO, workers: int | None = None, scheduler: str | None = None
) -> Generator[int, None, None]:
    """Complete the results in `file`. Yields how many are saved, first and after each batch.

    Close the generator to cancel.
    """
    done, total = results_file.resume(file, study), study.count()
    yield done
    if done == total:
        return
    with open_pool(
        workers, scheduler, total - done, study.resolved_methods, study.trial_bytes()
    ) as pool:
        remaining = islice(study.coordinates(), done, None)
        for places, answers in solve_in_batches(study, study.resolved_methods, remaining, pool):
            results_file.append(file, study, places, answers)
            done += len(places)
            yield done


def solve_in_batches(
    study: Study, methods: Sequence[Method], remaining: Iterator[Coordinates], pool: Pool
) -> Iterator[tuple[list[Coordinates], list[Answers]]]:
    """Yield the trials' places, and the answers of these of the study's methods, in order."""
    # A parameter that only the study's other methods take would be refused.
    held = {
        f"{row.name}.{k}": v
        for row in methods
        for k, v in row.select(study.fixed_parameters).items()
    }
    queue: deque[tuple[list[Coordinates], Pending]] = deque()
    size = 1
    while True:
        while len(queue) < pool.room() and (places := list(islice(remaining, size))):
            recipes = [study.recipe(at) for at in places]
            batch = Batch(recipes, methods, held, study.MEASURES, __version__)
            queue.append((places, pool.submit(batch)))
        if not queue:
            return
        places, wait = queue.popleft()
        answers, seconds = wait()
        fitting = int(_BATCH_SECONDS * len(places) / max(seconds, 1e-6))
        size = max(1, min(fitting, 2 * len(places), _LARGEST_BATCH))
        yield places, answers
