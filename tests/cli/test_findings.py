import json


def test_findings_count_every_accepted_mark_once(command, scalp_file):
    assert json.loads(command("findings", scalp_file, "--json"))["foci"] == []
    command("import", scalp_file, scalp_file.with_suffix(".csv"))
    count = len(scalp_file.with_suffix(".csv").read_text().splitlines()) - 1
    found = json.loads(command("findings", scalp_file, "--json"))
    assert sum(channel["count"] for channel in found["channels"]) == found["count"] == count
    assert found["foci"][0]["per_minute"] == found["foci"][0]["count"] / 4
    assert found["foci"][0]["name"] in command("findings", scalp_file)
