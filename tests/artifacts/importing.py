from artifacts.actions.intake import prepare_arrival, save_arrivals


def import_artifact(*, actor, **fields):
    """One record alone. The fields are those of `prepare_arrival`."""
    arrival = prepare_arrival(actor=actor, **fields)
    save_arrivals(actor=actor, arrivals=[arrival])
    return arrival.artifact
