"""The comparison from the Explore page of sortedl1: prints its table, and saves its chart."""

import plotly.graph_objects as go

import sortedl1 as sl
problem = sl.Problem.synthetic('gaussian', n=64, s=15, m=26, sensing='gaussian', seed=1)

settings = {
    'l1': ('l1', {}),
    'irl1': ('irl1', {}),
    'multi-level': ('multi-level', {}),
    'pin-1': ('multi-level', {'K': 9, 'r': 3.0}),
    'pin-2': ('two-level', {'K': 5, 'omega': 0.5}),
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
