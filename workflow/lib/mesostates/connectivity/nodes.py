"""A rat's network nodes: one consensus scheme per band, and a GED filter for each of its clusters."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from mesostates.arrays import Array, Labels, Settings
from mesostates.connectivity import layout
from mesostates.connectivity.ged import ged, ged_shares, top_share
from mesostates.connectivity.layout import names_in, pair_index, table_of, table_variables, typed_table
from mesostates.connectivity.partitions import consensus, renumbered
from mesostates.connectivity.remapping import remapping
from mesostates.connectivity.validity import shuffles
from mesostates.jobs.progress import progress
from mesostates.jobs.randomness import random_stream

KINDS = ("broadband", "narrowband", "wideband")


def _pooled_covariances(days: Sequence[xr.Dataset], condition: str, channels: list[str]) -> dict[str, Array]:
    """Each day weighted by its windows; empty if no day has any."""
    totals: dict[str, Array] = {}
    windows = 0
    for day in days:
        if condition in names_in(day, "condition") and set(channels) <= set(names_in(day, "channel")):
            own, index = day.sel(condition=condition), pair_index(day, channels)
            count = int(own["windows"])
            if count:
                totals = {
                    kind: totals.get(kind, 0) + count * own[kind].values.astype(float)[..., index]
                    for kind in KINDS
                }
                windows += count
    return {kind: total / windows for kind, total in totals.items()}


def _band_status(division: Any, cells: pd.DataFrame, labels: Labels, covariance: Array | None) -> str:
    if division.status != layout.OK or not division.frequencies:
        return layout.NO_BANDS
    if cells["status"].iloc[0] in (layout.TOO_FEW_CHANNELS, layout.TOO_LITTLE_DATA):
        return cells["status"].iloc[0]
    if covariance is None:
        return layout.TOO_LITTLE_DATA
    if not np.isfinite(covariance).all():
        return layout.RATE_TOO_LOW
    return layout.OK if labels.max() >= 0 else layout.NO_STABLE_CLUSTER


def _cluster_shares(
    labels: Labels, label: int, narrow: Array, broad: Array, orders: Array, shrinkage: float
) -> Array:
    """The GED share of one cluster, and the mean share of random sets of as many channels."""
    members = np.flatnonzero(labels == label)
    shares = ged_shares(narrow, broad, np.vstack([members, orders[:, : len(members)]]), shrinkage)
    return np.array([shares[0], shares[1:].mean()])


def find_nodes(
    clusters: xr.Dataset,
    covariances: Sequence[xr.Dataset],
    divisions: pd.DataFrame,
    settings: Settings,
    rat: str,
) -> xr.Dataset:
    """`clusters`, with the band schemes, their aNMI, the nodes, and each cluster's GED share."""
    conditions, bands = names_in(clusters, "condition"), list(dict.fromkeys(divisions["band"]))
    channel, region_of = (
        np.array(names_in(clusters, "channel"), str),
        np.array(names_in(clusters, "region"), str),
    )
    cells, found, hz = table_of(clusters, "cell"), table_of(clusters, "cluster"), clusters["frequency"].values
    band_labels = np.full((len(conditions), len(bands), len(channel)), -1, np.int16)
    shares = np.full((len(found), 2), np.nan)
    schemes, nodes, weights, likeness = [], [], [], []
    shrinkage = settings["ged_shrinkage"]
    for region in progress(names_in(clusters, "recorded_region"), "regions"):
        own = np.flatnonzero(region_of == region)
        rng = random_stream(settings["seed"], "connectivity_nodes", rat, region)
        orders, ged_orders = (
            shuffles(len(own), settings[key], rng) for key in ("random_schemes", "ged_random_schemes")
        )
        for c, condition in enumerate(conditions):
            place = {"condition": condition, "region": region}
            labels = clusters["labels"].values[c][:, own]
            pooled = (
                _pooled_covariances(covariances, condition, channel[own].tolist()) if len(own) > 1 else {}
            )
            for row in found[
                (found["condition"] == condition) & (found["region"] == region) & found["stable"]
            ].itertuples():
                f = np.searchsorted(hz, row.frequency_hz)
                if pooled and np.isfinite(pooled["narrowband"][f]).all():
                    matrices = pooled["narrowband"][f], pooled["broadband"]
                    shares[row.Index] = _cluster_shares(
                        labels[f], row.label, *matrices, ged_orders, shrinkage
                    )

            own_cells = cells[(cells["condition"] == condition) & (cells["region"] == region)]
            for b, division in enumerate(divisions[divisions["region"] == region].itertuples()):
                members = labels[division.first_frequency : division.first_frequency + division.frequencies]
                scheme = renumbered(consensus(members)) if members.size else np.full(len(own), -1)
                narrow = pooled["wideband"][b] if pooled else None
                status = _band_status(division, own_cells, scheme, narrow)
                scheme = scheme if status == layout.OK else np.full(len(own), -1)
                band_labels[c, b, own] = scheme
                here = place | {"band": division.band}
                voters = int((members >= 0).any(axis=1).sum())
                schemes.append(
                    here
                    | {
                        "status": status,
                        "clusters": scheme.max(initial=-1) + 1,
                        "frequencies_with_clusters": voters,
                    }
                )
                if narrow is None or not np.isfinite(narrow).all() or not np.trace(pooled["broadband"]) > 0:
                    continue
                for label in (*range(scheme.max() + 1), layout.WHOLE_REGION):
                    inside = np.flatnonzero((scheme == label) | (label == layout.WHOLE_REGION))
                    part = np.ix_(inside, inside)
                    weights.append(np.zeros(len(channel)))
                    eigenvalues, weights[-1][own[inside]] = ged(
                        narrow[part], pooled["broadband"][part], shrinkage
                    )
                    about = {"label": label, "channels": len(inside), "ged_share": top_share(eigenvalues)}
                    nodes.append(here | about | {"low_hz": division.low_hz, "high_hz": division.high_hz})
        if len(own):
            for c, b, row in remapping(band_labels[:, :, own], orders, settings["chance_percentile"]):
                likeness.append({"condition": conditions[c], "region": region, "band": bands[b]} | row)

    named = {"condition": str, "region": str, "band": str}
    tables = {
        "scheme": typed_table(schemes, **named, status=str, clusters=int, frequencies_with_clusters=int),
        "node": typed_table(
            nodes, **named, label=int, channels=int, low_hz=float, high_hz=float, ged_share=float
        ),
        "likeness": typed_table(likeness, **named, across=str, anmi=float, chance=float, p=float),
    }
    about_labels = {"long_name": "consensus clusters, from 0 in each region; -1 is none"}
    for name, table in tables.items():
        clusters = clusters.assign(table_variables(name, table))
    return clusters.assign(
        band=bands,
        band_labels=(("condition", "band", "channel"), band_labels, about_labels),
        weights=(("node", "channel"), np.reshape(weights, (len(nodes), len(channel))), {"units": "1"}),
        cluster_ged_share=("cluster", shares[:, 0], {"units": "1"}),
        cluster_ged_share_random=("cluster", shares[:, 1], {"units": "1"}),
    )
