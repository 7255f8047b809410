"""Times the baselines for the Go program beside it.

The first line of input is the setting, and is answered with a description of the libraries. Each later line is a task,
answered with the median seconds of one round, or null if it cannot be done. The argument is the folder of baseline.py.
"""
import functools
import json
import sys
import time

sys.path.insert(0, sys.argv[1])
try:
    import numpy as np
    import baseline
except ImportError as error:
    sys.exit(f"{error}; install NumPy and SciPy, and give -baseline the folder of baseline.py")
try:
    import obspy
    from obspy.signal.array_analysis import array_processing
except ImportError:
    obspy = None

setting = json.loads(sys.stdin.readline())
offsets, axis, rate = np.array(setting["offsets_km"]), np.array(setting["axis_s_km"]), setting["rate_hz"]


def noise(seconds):
    """The baselines take the same time whatever the samples are."""
    return np.random.default_rng(1).normal(size=(len(offsets), round(seconds * rate)))


def about():
    try:
        import threadpoolctl
        blas = next(pool for pool in threadpoolctl.threadpool_info() if pool["user_api"] == "blas")
        library = f"{blas['internal_api']} {blas['version']}, {blas.get('architecture')} kernels, {blas['num_threads']} thread"
    except (ImportError, StopIteration):
        library = "BLAS unknown; threadpoolctl would name it"
    return f"NumPy {np.__version__} ({library}); " + (f"ObsPy {obspy.__version__}" if obspy else "no ObsPy")


def sgemm():
    a, b, c = np.random.default_rng(1).random((3, setting["sgemm_size"], setting["sgemm_size"]), np.float32)
    if not np.allclose((a @ b)[0], a[0].astype(float) @ b.astype(float), rtol=1e-4):
        sys.exit("this BLAS multiplies wrongly on this processor")
    return lambda: np.matmul(a, b, out=c)


@functools.lru_cache(1)
def prepare(line):
    """The work of a task, with its tables made and its caches warm."""
    task = json.loads(line)
    recipe, templates = task["recipe"], task["templates"]
    work = {
        "classify": lambda: baseline.classify(noise(recipe["window_s"]), rate, recipe, templates),
        "fk": lambda: baseline.fk(noise(recipe["window_s"]), rate, recipe, offsets, axis),
        "scan": lambda: baseline.scan(noise(setting["scan_s"]), rate, recipe, templates, setting["hop_s"]),
        "sgemm": sgemm,
    }[task["work"]]()
    work()
    return work


def time_round(work, seconds):
    times = []
    while len(times) < 3 or sum(times) < seconds:
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return float(np.median(times))


def time_obspy(recipe):
    """The time from one window's map to the next, which leaves out making the steering vectors."""
    if not obspy:
        return None
    stream = obspy.Stream()
    for samples, (east, north) in zip(noise(3 * recipe["window_s"]), offsets):
        stream += obspy.Trace(samples, {"sampling_rate": rate, "coordinates": {"x": east, "y": north, "elevation": 0.0}})
    start, finished = stream[0].stats.starttime, []
    array_processing(
        stream, win_len=recipe["window_s"], win_frac=1, sll_x=axis[0], slm_x=axis[-1], sll_y=axis[0], slm_y=axis[-1],
        sl_s=axis[1] - axis[0], semb_thres=-1e9, vel_thres=-1e9, frqlow=recipe["min_hz"], frqhigh=recipe["max_hz"],
        stime=start, etime=start + 2.5 * recipe["window_s"], prewhiten=0, coordsys="xy", timestamp="julsec",
        store=lambda *_: finished.append(time.perf_counter()))
    return finished[1] - finished[0]


print(json.dumps(about()), flush=True)
for line in sys.stdin:
    task = json.loads(line)
    seconds = time_obspy(task["recipe"]) if task["work"] == "obspy" else time_round(prepare(line), task["round_s"])
    print(json.dumps(seconds), flush=True)
