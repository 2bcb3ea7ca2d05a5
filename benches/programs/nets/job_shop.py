"""examples/job_shop.tllp in SimPy. Prints how many legs have been painted by the given tick."""

import random
import sys

import simpy

random.seed(1)
env = simpy.Environment()
saw, lathe, booth, fitter = (simpy.Resource(env, count) for count in (1, 2, 1, 1))
painted = 0


def orders():
    while True:
        env.process(job())
        yield env.timeout(random.randint(3, 9))


def job():
    global painted
    for machine, shortest, longest in (saw, 2, 5), (lathe, 6, 11), (booth, 1, 6):
        with machine.request() as turn:
            yield turn
            yield env.timeout(random.randint(shortest, longest))
    painted += 1


def faults(machine):
    yield env.timeout(300)
    while True:
        with machine.request() as stop:
            yield stop
            with fitter.request() as visit:
                yield visit
                yield env.timeout(random.randint(10, 20))
        yield env.timeout(random.randint(100, 500))


env.process(orders())
for machine in saw, lathe, booth:
    env.process(faults(machine))
env.run(until=int(sys.argv[1]))
print(painted)
