"""Small sites, typed in a test."""

import json
from pathlib import Path

SITES = Path(__file__).resolve().parents[2] / "sites"

NO_SIGNS = "{cracking: 1, groundwater: 1, surface_hydrology: 1, previous_instability: 1, land_management: 1}"
DEFAULTS = f"defaults: {{watercourse_distance_m: '> 150', development_impact: 1, factors: {NO_SIGNS}}}"


def write_site(folder, body, rules="natural-power", **files):
    """At 45 degrees sin × cos is 1/2, so with the strength of 10 kPa the undrained factor of safety is 2 / depth."""
    folder.mkdir(exist_ok=True)
    head = "format: 1\nname: Test\n" + f"rules: {rules}\n"
    if rules == "natural-power":
        head += f"parameters: {{undrained_strength_kpa: 10}}\n{DEFAULTS}\n"
    (folder / "site.yaml").write_text(head + body, encoding="utf-8")
    for name, text in files.items():
        (folder / name.replace("_", ".")).write_text(text, encoding="utf-8")
    return folder


def audited(cli, site):
    """The audit's JSON, with the exit status."""
    done = cli("audit", site, "--json")
    assert done.status in (0, 1), done.err
    return json.loads(done.out) | {"status": done.status}
