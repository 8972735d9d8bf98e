"""The expected classes are model-labelled, by the rule that the last noun of a name is the soil."""

import pytest

from kasen_geo.ground.soils import classify


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("シルト質砂", "silty_sand"),
        ("砂質シルト", "sandy_silt"),
        ("ｼﾙﾄ質粘土", "clay"),
        ("粘土質砂礫", "gravel"),
        ("シルト質細砂", "silty_fine_sand"),
        ("シルト混り砂", "sand"),
        ("シルト混じり砂", "sand"),
        ("シルト混砂", "sand"),
        ("シルト混　り砂", "sand"),
        ("砂利・礫混り粘土", "sandy_clay"),
        ("盛土（粘土）", "clay"),
        ("盛土", "fill"),
        ("盛土（軟岩）", "fill"),
        ("粘土と砂の互層", "sand"),
        ("砂・粘土互層", "sand"),
        ("細砂～中砂", "sand"),
        ("砂岩", "rock"),
        ("火山礫凝灰岩", "rock"),
        ("安山岩 II", "rock"),
        ("岩塊", "gravel"),
        ("細礫　軟岩、風化岩・軟岩互層", "gravel"),
        ("高有機質土（腐植土）", "peat"),
        ("", "unknown"),
        ("clay", "unknown"),
        ("粘土質なにか", "unknown"),
        ("粘土・なにか", "unknown"),
        ("なにか・軟岩", "unknown"),
        ("粘土状のもの", "unknown"),
    ],
)
def test_names(name, expected):
    assert classify(name).key == expected
