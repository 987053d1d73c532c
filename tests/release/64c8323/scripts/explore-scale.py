"""The comparison from the Explore page of sortedl1: prints its table, and saves its chart."""

import plotly.graph_objects as go

import sortedl1 as sl
problem = sl.Problem.synthetic('gaussian', n=64, s=15, m=26, sensing='gaussian', seed=1)
problem = problem.scaled(100.0)

settings = {
    'l1': ('l1', {}),
    'irl1': ('irl1', {'epsilon': 5.0}),
    'multi-level': ('multi-level', {}),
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
