"""Where the workflow's own files are: in the checkout, or inside the installed package."""

from pathlib import Path
from typing import Any

import yaml

_PACKAGE = Path(__file__).resolve().parents[1]
ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parents[2]
SNAKEFILE = ROOT / "Snakefile"
WORKFLOW = ROOT / "workflow"


def read_shipped_yaml(path: Path) -> Any:
    return yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
