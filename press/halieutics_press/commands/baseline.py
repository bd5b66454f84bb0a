"""Compare a chapter's results with the recorded ones, and name whatever moved."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .. import book

# The solvers work to 1e-8 or better, so these leave room for another processor and little else.
RELATIVE, ABSOLUTE = 1e-5, 1e-8


def path(chapter: str) -> Path:
    return book.ROOT / "tests" / "baseline" / f"{chapter}.json"


def recorded(chapter: str) -> dict[str, Any]:
    return dict(json.loads(path(chapter).read_text("utf-8")))


def essentials(results: dict[str, Any]) -> dict[str, Any]:
    """Verdicts, evidence, values and figure data by id. Wording may change, so it is left out."""
    kept = {
        claim["id"]: {key: claim.get(key) for key in ("verdict", "evidence", "values")}
        for claim in results["claims"] + results["extras"]
    }
    for figure in results["figures"]:
        data = [{key: x for key, x in item.items() if key != "series"} for item in figure["data"]]
        kept[figure["id"]] = {"original": figure["original"], "series": data}
    if results["scenario"]:
        kept[f"{results['chapter']}/scenario-results"] = results["scenario"]
    return kept


def update(results: dict[str, Any]) -> None:
    """Record a new baseline, one id a line, so that a diff shows what changed."""
    lines = [f"{json.dumps(id_)}: {json.dumps(item)}" for id_, item in essentials(results).items()]
    path(results["chapter"]).write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def compare(results: dict[str, Any]) -> list[str]:
    """One line for each claim or figure that differs from the baseline."""
    if not path(results["chapter"]).exists():
        return [f"{results['chapter']}: there is no baseline; record one with check --update"]
    old, new = recorded(results["chapter"]), essentials(results)
    moved = [list(_entry(id_, old, new, id_)) for id_ in old | new]
    return [x[0] + (f" (and {len(x) - 1} more)" if x[1:] else "") for x in moved if x]


def differences(old: Any, new: Any, place: str) -> Iterator[str]:
    """A line for each way in which what is at some place differs from what was recorded."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from _entry(key, old, new, f"{place} {key}")
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield f"{place} had {len(old)} items and has {len(new)}"
        for i in range(len(old) if len(old) == len(new) else 0):
            yield from differences(old[i], new[i], f"{place}[{i}]")
    elif old != new and not (
        isinstance(old, float)
        and isinstance(new, float)
        and math.isclose(old, new, rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    ):
        yield f"{place} was {old} and is {new}"


def _entry(key: str, old: dict[str, Any], new: dict[str, Any], place: str) -> Iterator[str]:
    if key in old and key in new:
        yield from differences(old[key], new[key], place)
    else:
        yield f"{place} is {'missing' if key in old else 'not in the baseline'}"
