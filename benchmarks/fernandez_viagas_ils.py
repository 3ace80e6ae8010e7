"""Table 6 of Fernandez-Viagas et al. (2016), at its shortest budget."""

from statistics import fmean

import shopbench

from .quality import objective, pick
from .support import table


def measure(full: bool) -> str:
    campaign = shopbench.Campaign.read("fernandez-viagas-ils")
    shortest, published = campaign.algorithms[0], campaign.published[0].values
    sample = {} if full else {"jobs": [150], "machines": [10], "due_date_range": [0.6]}
    instances, starts = pick("vallada", replicate=[1], **sample), shortest.parameters["start"]
    found = [
        [objective(each, campaign.problem, shortest.ms_per_operation, "ils", start=start) for start in starts]
        for each in instances
    ]
    ours = [
        f"{fmean(100 * (row[index] / min(row) - 1) for row in found):.2f}" for index in range(len(starts))
    ]
    papers = [published[f"{shortest.label}[start={start}]"] for start in starts]
    return (
        f"{table(['ARPD at t = 5', *starts], [['Ours', *ours], ['Paper', *papers]])}\n\n"
        f"One seed on {len(instances)} instances{'' if full else ' (150×10, R = 0.6)'}, from the best of these "
        "eight runs. The paper has five seeds on all 540, and six budgets to find its best from."
    )
