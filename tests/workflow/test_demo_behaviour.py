from mesostates.storage.netcdf import load_dataset


def test_planted_behaviour_comes_back_on_every_day(demo):
    days = sorted((demo / "novelty" / "days").glob("*/*/behaviour.nc"))
    assert days
    for path in days:
        rat, day = path.parts[-3:-1]
        behaviour = load_dataset(path)
        truth = load_dataset(
            demo / "novelty" / "truth" / "novelty" / rat / f"{day}.nc", ["moving", "interacting"]
        )
        truth = truth.sel(time=behaviour["time"], method="nearest")
        for state, known in (("moving", "tracked"), ("interacting", "interaction_tracked")):
            mask = behaviour[known].values
            assert mask.mean() > 0.9
            assert (behaviour[state].values == truth[state].values)[mask].mean() >= 0.95
