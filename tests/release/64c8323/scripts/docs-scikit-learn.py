import numpy as np
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from sortedl1.sklearn import SortedL1Regressor

rng = np.random.default_rng(0)
X = rng.standard_normal((60, 100))
y = 3 * X[:, 4] - 2 * X[:, 17] + X[:, 50] + 0.3 * rng.standard_normal(60)

print(SortedL1Regressor().fit(X, y).coef_[[4, 17, 50]])

pipeline = make_pipeline(StandardScaler(), SortedL1Regressor(omega=0))
grid = {"sortedl1regressor__K": [1, 3, 10], "sortedl1regressor__alpha": [0.003, 0.03, 0.3]}
best = GridSearchCV(pipeline, grid).fit(X, y).best_estimator_[-1]
assert np.flatnonzero(best.coef_).tolist() == [4, 17, 50]
