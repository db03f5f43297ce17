"""Run the comparisons and print them as a table. Fails if an answer differs from the peer's."""

import argparse
import sys

from benchmarks import backfit, band_correlations, delay_maps, downsampling, envelope_null, microstate_fits

COMPARISONS = {
    "downsample": downsampling.compare,
    "fit_structured": microstate_fits.structured,
    "fit_surrogate": microstate_fits.surrogate,
    "backfit": backfit.compare,
    "band_correlations": band_correlations.compare,
    "envelope_null": envelope_null.compare,
    "delay_maps": delay_maps.compare,
}

parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
parser.add_argument("names", nargs="*", help=f"any of {', '.join(COMPARISONS)}; all by default")
names = parser.parse_args().names or list(COMPARISONS)
if unknown := set(names) - set(COMPARISONS):
    parser.error(f"unknown: {', '.join(sorted(unknown))}. Choose from {', '.join(COMPARISONS)}.")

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
sys.exit(0 if all_agree else 1)
