import pytest

from shopbench import Campaign
from shopbench.pipeline.definition.bundled import bundled_campaigns
from shopbench.pipeline.definition.design import resolve


@pytest.mark.parametrize("name", bundled_campaigns())
def test_a_bundled_campaign_resolves_and_its_figures_name_its_algorithms(name):
    campaign = Campaign.read(name)
    labels = {variant.label for variant in resolve(campaign, count=1).variants}
    assert (campaign.name, bool(campaign.description)) == (name, True)
    assert {label for table in campaign.published for label in table.values} <= labels
