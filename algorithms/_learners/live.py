from algorithms._learners.engine import Engine


class LiveEngine(Engine):
    pass
