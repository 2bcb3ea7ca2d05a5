"""examples/job_shop.tllp in SimPy. Prints how many jobs have been shipped by the given tick."""

import random
import sys

import simpy

STEPS = [("saw", 2, 5), ("lathe", 6, 11), ("booth", 1, 6)]

random.seed(1)
env = simpy.Environment()
machines = {name: simpy.Resource(env, count) for name, count in [("saw", 1), ("lathe", 2), ("booth", 1)]}
fitter = simpy.Resource(env, 1)
shipped = 0


def arrivals():
    while True:
        env.process(job())
        yield env.timeout(random.randint(3, 9))


def job():
    global shipped
    for name, shortest, longest in STEPS:
        machine = machines[name]
        use = machine.request()
        yield use
        yield env.timeout(random.randint(shortest, longest))
        if random.randrange(50) == 0:
            env.process(repair(machine, use))
        else:
            machine.release(use)
    shipped += 1


def repair(machine, use):
    with fitter.request() as visit:
        yield visit
        yield env.timeout(random.randint(10, 20))
    machine.release(use)


env.process(arrivals())
env.run(until=int(sys.argv[1]))
print(shipped)
