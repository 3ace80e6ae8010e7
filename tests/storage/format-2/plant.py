from shopbench import Problem

SCALED = Problem(name="makespan", objective=lambda instance, ends: int(ends.max()) * instance.factors["jobs"])


def forward(instance):
    return range(instance.jobs)
