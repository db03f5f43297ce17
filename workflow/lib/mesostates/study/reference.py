"""config/config.yaml and config/README.md, written from the schemas: python -m mesostates.study.reference."""

import textwrap
from collections.abc import Mapping
from typing import Any

import yaml

from mesostates.study.schemas import SECTIONS, schema
from mesostates.study.shipped import ROOT

MARK = "# The sections below are written from workflow/schemas/ by `python -m mesostates.study.reference`.\n"
INTRODUCTION = """\
# Settings

Put what you change in a file of your own and pass it with `--configfile my.yaml`. Do not use `--config`, which turns
nested numbers into text. An unknown key or a value out of range stops the run before any job starts.

```yaml
studies:                             # a list, so this replaces the demo's
  - name: novelty
    recordings: my/recordings.tsv
    analyses: [microstates, connectivity]
    settings: {microstates: {n_states: 5}}   # for this study alone
cleaning: {artefact_sd: 12}                  # for all studies
```

Defaults are the papers' where they give one. The demo studies lower a few counts in their own `settings`.
[docs/inputs.md](../docs/inputs.md) describes the sheets. This page is written from `workflow/schemas/` by
`python -m mesostates.study.reference`.
"""
BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<", "below": "<"}


def _as_yaml(value: Any) -> str:
    return yaml.safe_dump([value], default_flow_style=True, width=1000).strip()[1:-1]


def _allowed(entry: Mapping[str, Any]) -> str:
    if "enum" in entry:
        return ", ".join(map(_as_yaml, entry["enum"]))
    return ", ".join(f"{sign} {entry[key]}" for key, sign in BOUNDS.items() if key in entry)


def _meaning(entry: Mapping[str, Any]) -> str:
    return " ".join(entry["description"].split())


def config_text(current: str) -> str:
    """What stands above the mark, the studies among it, is kept."""
    lines = []
    for section in SECTIONS:
        lines.append(f"\n{section}:")
        for key, entry in schema(section)["properties"].items():
            lines += textwrap.wrap(_meaning(entry), 110, initial_indent="  # ", subsequent_indent="  # ")
            lines.append(f"  {key}: {_as_yaml(entry['default'])}")
    return current.partition(MARK)[0].rstrip() + "\n\n" + MARK + "\n".join(lines) + "\n"


def readme_text() -> str:
    top = schema("config")["properties"]
    general = {key: top[key] for key in ("results_dir", "seed")}
    general |= {f"studies: {key}": entry for key, entry in top["studies"]["items"]["properties"].items()}
    lines = [INTRODUCTION, "| setting | meaning |", "| --- | --- |"]
    lines += [f"| `{key}` | {_meaning(entry)} |" for key, entry in general.items()]
    for section in SECTIONS:
        lines += [
            f"\n## {section}\n",
            "| setting | default | allowed | meaning |",
            "| --- | --- | --- | --- |",
        ]
        for key, entry in schema(section)["properties"].items():
            meaning = _meaning(entry).replace("|", "\\|")
            lines.append(f"| `{key}` | `{_as_yaml(entry['default'])}` | {_allowed(entry)} | {meaning} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    config = ROOT / "config" / "config.yaml"
    config.write_text(config_text(config.read_text(encoding="utf-8")), encoding="utf-8")
    (ROOT / "config" / "README.md").write_text(readme_text(), encoding="utf-8")
