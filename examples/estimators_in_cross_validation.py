"""Cross-validate the estimators on MNE Epochs, tune one, and plot what they learn.

The EEG is simulated, so the figures say nothing of patients. Put your own Epochs in its place.
"""

import matplotlib.pyplot as plt
import mne
import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from ied_viewer.estimators import LPPSVM, SCA, SCFA

FIELD = {"Fp1": 0.3, "F7": 0.8, "T7": 1, "P7": 0.6, "O1": 0.2, "C3": 0.4, "Cz": 0.1}
FIELD |= {"Fp2": 0, "F8": -0.2, "T8": -0.3, "P8": -0.2, "O2": 0, "C4": -0.1}

# Every other epoch has a left temporal spike and wave at time 0, on a random background.
rng = np.random.default_rng(0)
times, y = np.arange(-50, 100) / 250, np.arange(60) % 2
wave = 0.4 * np.exp(-(((times - 0.13) / 0.06) ** 2)) - np.exp(-((times / 0.018) ** 2))
microvolts = rng.normal(0, 4, (len(y), len(FIELD), len(times))).cumsum(axis=2)
microvolts[y == 1] += rng.uniform(30, 110, (y.sum(), 1, 1)) * np.outer(list(FIELD.values()), wave)
info = mne.create_info(list(FIELD), 250, "eeg")
epochs = mne.EpochsArray(microvolts * 1e-6, info, tmin=times[0], verbose="error")

scfa = SCFA(atoms=32)
features = make_pipeline(SCA(), StandardScaler(), LogisticRegression())
for name, estimator in {"SCFA": scfa, "SCA and logistic regression": features}.items():
    auc = cross_val_score(estimator, epochs, y, cv=3, scoring="roc_auc")
    print(f"{name}: AUC {auc.mean():.2f} ± {auc.std():.2f}")

search = GridSearchCV(LPPSVM(), {"dimensions": [2, 6]}, cv=3).fit(epochs, y)
print("LPPSVM does best with", search.best_params_)

scfa.fit(epochs, y).plot_factors(show=False)
scfa.plot_projection(epochs[:2], show=False)
search.best_estimator_.plot_candidates(epochs, y)  # shows all three
plt.close("all")
