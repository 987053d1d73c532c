from sortedl1.teaching import plane

problem = plane.Plane(a=(1.0, 0.7), b=1.6, omega=1 / 3, alpha=1.0)
print(plane.local_minimisers(problem))
print(plane.paths(problem, start=(-2.0, 1.5)).groupby("method").last())
print(plane.onto_line(problem, start=(-2.0, 1.5)))
