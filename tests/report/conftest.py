import pytest

import gtepdsl
from tests.support import write_case

# Two periods of two hours, each hour standing for ten. The south's demand is 10, 20, 30 and 60 MW.
# Wind in the north gives 40, 40, 20 and 0 MW over a line of 30 MW, and 50 MW of gas do the rest.
# So wind gives 10, 20, 20, 0; gas 0, 0, 10, 50; and 10 MW go unserved in the last hour.
TABLES = {
    "zones": "zone\nnorth\nsouth",
    "periods": "period,hours,weight\nspring,2,20\nwinter,2,20",
    "segments": "segment,max_unserved_share,unserved_cost\nall,1,100",
    "resources": """
        resource,zone,technology,existing_capacity,max_new_capacity,can_retire,fixed_cost,investment_cost,variable_om_cost,emission_factor,rps_eligible
        breeze,north,onshore_wind_1,40,0,0,2,0,0,0,1
        ccgt,south,,20,30,0,0,5,30,0.5,0
    """,
    "lines": """
        line,from_zone,to_zone,existing_line_capacity,max_new_line_capacity
        link,north,south,30,0
    """,
    "demand": "hour,north,south\n1,0,10\n2,0,20\n3,0,30\n4,0,60",
    "availability": "hour,breeze\n1,1\n2,1\n3,0.5\n4,0",
}


@pytest.fixture
def solved(tmp_path):
    """Solve the case above, or one with other tables or settings, into a folder of results."""

    def solve(name="results", tables=None, strategy="monolithic", options=None, **settings):
        tables = {key: text for key, text in (TABLES | (tables or {})).items() if text}
        years = {key: settings.pop(key) for key in ("stages", "futures") if key in settings}
        case = gtepdsl.load(
            write_case(tmp_path / "cases" / name, tables, **settings), overrides=years
        )
        case.solve(strategy=strategy, gap=1e-7, workers=1, **options or {}).write(tmp_path / name)
        return tmp_path / name

    return solve
