"""The links, keywords and commands that `record.py` gives to each release."""

SMALL = "n=64&m=26&s=15&seed=1"
ALL = "methods=l1,irl1,isd,two-level,multi-level,two-level-ist,multi-level-ist,adaptive"
FEW = "methods=l1,irl1,multi-level"
OTHERS = "methods=omp,cosamp,iht,irls,scad,l1-l2,bsbl"
TUNE = f"/tune?{SMALL}&t_size=3&t_trials=2"
LEAD = "/whole_record?signal=ecg&w_from=10"

# Each link, and the name under which its downloaded script is kept, if it is.
LINKS = {}
LINKS["b69b80b"] = {
    "/?seed=0": "explore-defaults",
    "/?signal=ecg&m=256&K=120&r=3&view=player": "explore-ecg",
    "/?methods=multi-level-ist&s=40&seed=3304718826": "",
    f"/?signal=synthetic&{SMALL}&{ALL}&view=signal": "",
    f"/?{SMALL}&{ALL}&kind=sign&sensing=sign&K=9&r=2.5&omega=0.3&view=rows": "explore-held",
    f"/?{SMALL}&kind=power-law&sensing=dct&snr=20&view=convergence": "explore-noise",
    f"/?{SMALL}&sensing=sparse-binary&snr=20&exact=1&view=player&watch=irl1,two-level": "",
    f"/?{SMALL}&{ALL}&alpha=30&step=0.5&plain=1": "explore-plain",
    "/?kind=blocks&n=128&m=40&wavelet=haar&level=3&view=coefficients": "explore-blocks",
    f"/?kind=bumps&m=64&{FEW}": "",
    f"/?kind=heavisine&n=128&{FEW}": "",
    f"/?kind=doppler&n=128&wavelet=sym4&{FEW}": "",
    f"/?signal=ecg&n=128&start=7200&wavelet=none&{FEW}": "",
    f"/?signal=physionet&record=mitdb/100&channel=1&start=360&n=128&{FEW}": "explore-physionet",
    f"/?signal=upload&n=64&start=10&{FEW}": "explore-upload",
    f"/?signal=problem&{FEW}": "explore-problem",
    f"/tune?{SMALL}&t_size=3&t_trials=2&t_algorithm=reweighting&K=9&r=2": "",
    f"/tune?{SMALL}&t_size=4&t_algorithm=ist&snr=25": "",
    "/geometry?seed=0": "geometry-contours",
    "/geometry?g_view=contours&g_omega=0.6&g_p=0.4&g_scad_a1=0.5&g_scad_a2=3&g_l2=0.5": "",
    "/geometry?g_view=paths": "geometry-paths",
    "/geometry?g_view=paths&g_a1=0.8&g_a2=-1.1&g_b=1&g_alpha=2&g_step=0.8&g_u1=1&g_u2=2.5": "",
    "/geometry?g_view=paths&g_exact=1&g_basins=two-level": "",
    "/geometry?g_view=ball&g_K=1&g_r=1.5&g_omega=0.5": "geometry-ball",
    "/geometry?g_view=threshold": "geometry-threshold",
    "/geometry?g_view=threshold&g_family=two-level&g_threshold=0.5&g_x2=1&g_x3=3": "",
    "/learn?l_lesson=l1&l_s=9&l_tilt=50": "learn-l1",
    "/learn?l_lesson=rank&l_scale=2&l_matched=1": "learn-rank",
    "/learn?l_lesson=large-k&l_K=30&seed=4": "learn-large-k",
    "/learn?l_lesson=step&l_step=1.5": "learn-step",
    "/learn?l_lesson=ecg&l_kept=40&l_window=3": "learn-ecg",
    "/learn?l_lesson=signs&l_spikes=16": "learn-signs",
    "/phase_transition?pt_methods=l1,isd&pt_method=isd&pt_axes=counts&pt_opens=failure"
    "&pt_n=400&pt_m=100,200&pt_s=10:50:10&pt_trials=7&pt_kind=sign&pt_sensing=dct&pt_seed=3": "",
    "/phase_transition?pt_methods=l1,two-level&pt_axes=ratios&pt_opens=success": "",
    "/recovery_curve?rc_methods=l1,multi-level&rc_against=sparsity&rc_kind=sign"
    "&rc_n=600&rc_m=200&rc_s=20,40&rc_trials=3&rc_seed=2": "",
    "/recovery_curve?rc_methods=l1,irl1&rc_against=noise&rc_snr=5,15&rc_noisy_s=9&rc_n=600": "",
    "/recovery_curve?rc_methods=l1,two-level-ist&rc_sensing=dct": "",
    "/ecg_tables?et_methods=l1,isd&et_view=table&et_shown_m=128&et_figure=error&et_on=records"
    "&et_records=mitdb/100&et_channels=0&et_windows=3&et_n=2048&et_m=99&et_sensing=sign"
    "&et_seed=5": "",
    "/ecg_tables?et_methods=l1,multi-level&et_view=sweep&et_on=signal&et_n=2048": "",
    "/whole_record?signal=ecg&w_method=two-level&w_from=10&w_to=11&n=128&m=48&K=12&omega=0.3": "",
}
LINKS["64c8323"] = {
    f"/?{SMALL}&{OTHERS}&view=table": "",
    f"/?{SMALL}&{OTHERS}&K=12&p=0.7&a=3&weight=0.5&block=4&domain=dct": "explore-others",
    f"/?{SMALL}&{FEW}&view=map&focus=multi-level&present=1&hide=r,omega,preset,sidebar": "",
    f"/?{SMALL}&{FEW}&scale=100&epsilon=5&moment=2&from=example&watch=irl1": "explore-scale",
    f"/?{SMALL}&{FEW}&pins=multi-level:K=9:r=3,two-level:K=5:omega=0.5&focus=pin 1": "explore-pins",
    f"/?{SMALL}&methods=l1,stepwise&K=12&batch=2": "explore-plugin",
    f"{TUNE}&t_method=multi-level,two-level&t_against=isd&t_unseen=6&t_refine=1": "tune-synthetic",
    "/tune?signal=ecg&n=64&m=24&start=720&t_method=two-level&t_against=irls&t_size=3&t_trials=1"
    "&t_unseen=6&t_refine=0": "tune-ecg",
    "/tune?signal=problem&t_method=two-level&t_against=isd&t_size=3&t_refine=0": "tune-problem",
    "/geometry?g_view=paths&g_exact=1&g_basins=two-level-ist&g_b=-1": "geometry-line",
    "/geometry?g_view=ball&g_K=3&g_r=5&g_turn=-90&g_tilt=90&present=1&hide=g_r": "",
    "/geometry?g_view=threshold&g_family=multi-level&g_threshold=3&g_x2=0&g_x3=4&g_K=1": "",
    "/learn?l_lesson=measure&l_sums=10&l_seed=3": "learn-measure",
    "/learn?l_lesson=sparse&l_m=24": "learn-sparse",
    "/learn?l_s=9&l_tilt=50": "",
    "/learn?l_lesson=landscape&l_nonzeros=22&l_x=0.5&l_y=0.25": "learn-landscape",
    "/learn?l_lesson=reweight&l_moment=2&l_guess=0": "learn-reweight",
    "/learn?l_lesson=weights&l_omega=0.4&l_r=2": "learn-weights",
    "/learn?l_lesson=ist&l_shrink=0.5&l_moment=3": "learn-ist",
    "/learn?l_lesson=ecg&l_kept=40&l_window=3&l_ecg_m=150": "",
    "/learn?l_lesson=glossary": "",
    "/phase_transition?pt_methods=l1,two-level&pt_near=1&pt_opens=typical&pt_n=400&K=9"
    "&omega=0.3&pt_method=two-level&pt_axes=counts": "",
    "/recovery_curve?methods=l1,irls,scad&p=0.7&rc_n=600": "",
    "/ecg_tables?et_methods=l1,isd&et_figure=time&et_shown_m=512&et_view=table&et_n=2048": "",
    f"{LEAD}&w_to=12&w_method=sequence&w_also=multi-level&n=64&m=24": "record-sequence",
    f"{LEAD}&w_to=11&w_method=stepwise&batch=2&n=64&m=24&snr=30&sensing=sign&seed=2"
    "&wavelet=db4&level=2": "record-plugin",
}
# These change no number that is read, so a page shows that it reads them by refusing a bad value.
DISPLAY_SETTINGS = (
    *("view", "focus", "watch", "moment", "present", "hide", "g_turn", "g_tilt", "g_basins"),
    *("l_x", "l_y", "l_moment", "l_guess", "pt_opens", "pt_axes", "pt_method"),
    *("et_figure", "et_view"),
)

# Every keyword that a release's methods took, for those methods that take all of a group.
KEYWORDS = [
    {},
    {"K": 9},
    {"K": 9, "r": 2.5},
    {"K": 9, "omega": 0.3},
    {"K": 9, "omega": 0.0},
    {"lam": [0.0] * 3 + [0.5] * 6 + [1.0] * 55},
    {"x0": [0.1, -0.2] * 32},
    {"alpha": 20.0},
    {"max_steps": 2},
    {"epsilon": 0.1},
    {"beta": 0.01, "alpha": 2.0},
    {"step": 0.5},
    {"accelerated": False},
    {"solver": "first-order", "tol": 1e-3, "inner_steps": 20},
    {"p": 0.7},
    {"a": 3.0},
    {"weight": 0.5},
    {"block": 4},
    {"domain": "basis"},
    {"domain": "dct"},
    {"domain": "samples"},
]

ECG = "data/ecg/mitdb208.hea"
PLUGIN = "--plugin examples/stepwise.py"
# Commands whose JSON is recorded.
JSON_COMMANDS = {
    "64c8323": [
        f"recover {ECG} -n 128 -m 48 --method irl1,multi-level-ist,stepwise {PLUGIN} "
        "-p irl1.max_steps=3 --parameter accelerated=false -p batch=4",
        f"recover {ECG} --channel MLII --start 720 -n 128 -m 48 --method two-level,multi-level "
        "-K 9 -r 2 --omega 0.3 --seed 2 --sensing sign --snr 30 --wavelet db4 --level 2",
        f"reconstruct {ECG} --method sequence -n 64 -m 24 --start 3600 --stop 4320 --workers 1",
        "tune gaussian -n 64 -m 26 -s 15 --method two-level --against isd --yours K=5 --seen 2 "
        "--unseen 6 --grid K=4,8,12 --size 3 --refine 0 --snr 40 --exact --workers 1",
    ]
}
# Commands whose results file is kept, for what else a first line can hold.
STUDY_COMMANDS = {
    "64c8323": {
        "band": "study phase-transition -n 40 -m 10,20 --band=-0.1,0.2 --trials 1 --method l1,irls",
        "plugin": f"study recovery-curve -n 40 -m 20 -s 3,9 --trials 2 {PLUGIN} "
        "--method irl1,omp,stepwise -p batch=2 -p irl1.max_steps=3",
    }
}
