from tests.specs.worked import battery, binds, plant


@binds("no_curtailment")
def test_a_must_run_plant_displaces_a_cheaper_one(worked):
    # 6 and 3 MWh at 5 $, and the other 11 at 1 $.
    worked(
        56,
        on=["must_run"],
        demand=[10, 10],
        resources=dict(old=plant(6, 5, must_run=True), new=plant(10, 1)),
        availability={"old": [1, 0.5]},
    )


def test_a_store_cannot_be_made_to_run(refusal):
    resources = dict(cell=battery(1, 1, must_run=True))
    assert "both must_run and storage" in refusal(on=["must_run"], demand=[1], resources=resources)
