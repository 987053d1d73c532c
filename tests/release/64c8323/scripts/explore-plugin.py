"""The comparison from the Explore page of sortedl1: prints its table, and saves its chart."""

import plotly.graph_objects as go

import sortedl1 as sl
problem = sl.Problem.synthetic('gaussian', n=64, s=15, m=26, sensing='gaussian', seed=1)
sl.load_plugin('stepwise.py')

settings = {
    'l1': ('l1', {}),
    'stepwise': ('stepwise', {'K': 12, 'batch': 2}),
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
