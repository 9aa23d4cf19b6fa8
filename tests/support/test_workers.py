import os
import time
from functools import partial

import pytest

from ocrtool.support import workers
from ocrtool.support.threads import share_out
from ocrtool.support.workers import map_in_workers


def slow_first(number):
    time.sleep(0.2 if number == 0 else 0)
    return number


def die(folder, times, number):
    if number == 2 and len(list(folder.iterdir())) < times:
        (folder / str(os.getpid())).touch()
        os._exit(1)
    return number


def test_results_come_in_order_and_few_tasks_are_taken_ahead():
    tasks = iter(range(100))
    results = map_in_workers(slow_first, tasks, 2, lost=None)
    assert next(results) == 0
    untaken = next(tasks)
    assert untaken <= 10 and list(results) == [n for n in range(1, 100) if n != untaken]


@pytest.mark.parametrize(("deaths", "third"), [(1, 2), (2, "2")])
def test_a_task_is_tried_once_more_after_its_worker_died(tmp_path, deaths, third):
    results = map_in_workers(partial(die, tmp_path, deaths), range(4), 2, lost=str)
    assert list(results) == [0, 1, third, 3]


def test_an_exception_reaches_the_caller():
    with pytest.raises(ValueError, match="invalid literal"):
        list(map_in_workers(int, ["1", "x"], 2, lost=None))


def test_pages_are_read_where_workers_cannot_be_forked(cli, monkeypatch):
    from cli_support import TINY, save_pages

    monkeypatch.setattr(workers, "START_METHOD", "spawn")
    assert cli("batch", save_pages("a.tif", ["an", "no"]), "-o", ".", *TINY).status == 0
    assert cli("recognize", "a.tif", "-", *TINY, "-j", "2").out == "an\n\fno\n"


def test_shares_of_work_come_back_in_order_and_so_do_errors():
    assert share_out(lambda items: [-item for item in items], range(7), 3) == [*range(0, -7, -1)]
    with pytest.raises(ZeroDivisionError):
        share_out(lambda items: [1 / item for item in items], [1, 0], 2)
