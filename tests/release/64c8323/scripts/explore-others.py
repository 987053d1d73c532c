"""The comparison from the Explore page of sortedl1: prints its table, and saves its chart."""

import plotly.graph_objects as go

import sortedl1 as sl
problem = sl.Problem.synthetic('gaussian', n=64, s=15, m=26, sensing='gaussian', seed=1)

settings = {
    'irls': ('irls', {'p': 0.7}),
    'scad': ('scad', {'a': 3.0}),
    'l1-l2': ('l1-l2', {'weight': 0.5}),
    'omp': ('omp', {'K': 12}),
    'cosamp': ('cosamp', {'K': 12}),
    'iht': ('iht', {'K': 12}),
    'bsbl': ('bsbl', {'block': 4, 'domain': 'dct'}),
}

figure = go.Figure()
if problem.truth is not None:
    figure.add_scatter(y=problem.truth, name="truth", line_color="silver", line_width=4)
for name, (method, parameters) in settings.items():
    result = sl.solve(problem, method, **parameters)
    score = sl.metrics.summary(problem, result)['mse']
    print(f"{name:16} mse {score:<14.8g} {result.status}")
    figure.add_scatter(y=result.x, name=name, line_width=1)
figure.write_html("comparison.html")
