"""Remembers which months are finished, so that a rerun skips those that are unchanged."""

import hashlib
import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

from .._files.atomic import replacing
from .._files.unpacking import bare_name
from .._geodesy.quantities import QUANTITIES
from .._result import FitResult
from .reporting import fit_summary

# These change how a fit runs or what is derived from it, but not the model.
_INCIDENTAL = ("threads", "memory_limit")
_FILES = ("dictionary", "reference", "initial", "geoid")


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _decisive(settings: dict[str, Any]) -> dict[str, Any]:
    """Without the release and the flags left unset, so that an upgrade refits nothing."""
    return {
        name: value
        for name, value in settings.items()
        if name != "version" and value is not False and value not in (None, [])
    }


def _comparable(stamp: dict[str, str]) -> dict[str, Any]:
    return stamp | {"settings": _decisive(json.loads(stamp["settings"]))}


class Ledger:
    """A model for each month, and beside it a record of what that was made from."""

    def __init__(self, folder: Path, flags: dict[str, Any]) -> None:
        self._folder = folder
        (folder / "records").mkdir(parents=True, exist_ok=True)
        settings = {name: value for name, value in flags.items() if name not in _INCIDENTAL}
        for name in _FILES:
            if settings.get(name) and Path(settings[name]).is_file():
                settings[name] = _digest(Path(settings[name]))
        given = {name: value for name, value in settings.items() if value is not None}
        self._settings = json.dumps(
            given | {"version": version("geopursuit")}, sort_keys=True, default=str
        )
        self._inputs: dict[Path, str] = {}

    def model_path(self, month: Path) -> Path:
        return self._folder / f"{bare_name(month)}.json"

    def _record_path(self, month: Path) -> Path:
        return self._folder / "records" / f"{bare_name(month)}.json"

    def _stamp(self, month: Path) -> dict[str, str]:
        model = _digest(self.model_path(month))
        return {"settings": self._settings, "input": self._inputs[month], "model": model}

    def finished(self, month: Path) -> dict[str, Any] | None:
        """The summary of the month's fit, if its input, settings and model are unchanged."""
        try:
            # Taken before the fit, so that a file that changes meanwhile is fitted again next time.
            self._inputs[month] = _digest(month)
            record = json.loads(self._record_path(month).read_text(encoding="utf-8"))
            unchanged = _comparable(record["stamp"]) == _comparable(self._stamp(month))
            return dict(record["summary"]) if unchanged else None
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return None

    def store(self, month: Path, result: FitResult, quantity: str) -> dict[str, Any]:
        result.model.save(self.model_path(month))
        summary = fit_summary(result)
        if result.noise:
            summary |= {"noise": result.noise[0], "noise_unit": QUANTITIES[quantity].cf_unit}
        if result.method == "collocation":
            summary["outliers"] = len(result.outliers)
        with replacing(self._record_path(month)) as temporary:
            record = {"stamp": self._stamp(month), "summary": summary}
            temporary.write_text(json.dumps(record, indent=2), encoding="utf-8")
        return summary
