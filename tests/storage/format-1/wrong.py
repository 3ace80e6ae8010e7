def wrong(instance):
    return [0] * instance.jobs
