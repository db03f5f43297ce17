"""Time our code beside its peers and print a table. Fails if an answer differs from the peer's."""

import argparse
import sys
from pathlib import Path

from benchmarks import backfit, band_correlations, delay_maps, downsampling, envelope_null, microstate_fits
from benchmarks.scaling import print_scaling
from benchmarks.usage import print_usage

COMPARISONS = {
    "downsample": downsampling.compare,
    "fit_structured": microstate_fits.structured,
    "fit_surrogate": microstate_fits.surrogate,
    "backfit": backfit.compare,
    "band_correlations": band_correlations.compare,
    "envelope_null": envelope_null.compare,
    "delay_maps": delay_maps.compare,
}


def print_comparisons(names: list[str]) -> bool:
    print("| work | peer | ours (s) | peer (s) | ratio | aim | ours (MB) | peer (MB) | agreement |")
    print("| --- " * 9 + "|", flush=True)
    all_agree = True
    for name in names:
        row = COMPARISONS[name]()
        all_agree &= row.agrees
        ratio = row.theirs.seconds / row.ours.seconds
        print(
            f"| {row.work} | {row.peer} | {row.ours.seconds:.3g} | {row.theirs.seconds:.3g} | {ratio:.0f}x "
            f"| {row.target_ratio:g}x{'' if ratio >= row.target_ratio else ', MISSED'} | {row.ours.peak_mb:.0f} "
            f"| {row.theirs.peak_mb:.0f} | {'' if row.agrees else 'DIFFERS: '}{row.agreement} |",
            flush=True,
        )
    return all_agree


parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
parser.add_argument("names", nargs="*", help=f"any of {', '.join(COMPARISONS)}; all by default")
parser.add_argument(
    "--scaling", action="store_true", help="instead, run the DAG at ten times the length and days"
)
parser.add_argument(
    "--usage", type=Path, metavar="STUDY_FOLDER", help="instead, sum up what a finished study used"
)
options = parser.parse_args()
if unknown := set(options.names) - set(COMPARISONS):
    parser.error(f"unknown: {', '.join(sorted(unknown))}. Choose from {', '.join(COMPARISONS)}.")
if options.usage:
    print_usage(options.usage)
elif options.scaling:
    print_scaling()
else:
    sys.exit(0 if print_comparisons(options.names or list(COMPARISONS)) else 1)
