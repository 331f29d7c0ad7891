// The commands whose output a release stores.
// They run in order, in a copy of the release's folder. A later release adds to this list, and takes nothing from it.

/** By the name of the file in results/ that gets each one's `--json`. */
export const RESULTS = {
  "solve-exact": "solve models/farmer --vss --output results/farmer.csv --recourse harvest.csv --report farmer.html",
  "solve-mean":
    "solve --core models/newsvendor/newsvendor.cor --time models/newsvendor/newsvendor.tim " +
    "--stoch models/newsvendor/newsvendor.sto --method mean --normal-stddev --quiet",
  "solve-sd": "solve models/newsvendor --method sd --tolerance loose --replications 4 --seed 7 --time-limit 100",
  "solve-saa":
    "solve models/newsvendor --method saa --engine core --samples 50 --replications 4 --optimality 0.01% " +
    "--sampling iid --gap 5% --eval-error 2% --checkpoint solve-work",
  "solve-risk":
    "solve models/trucks --method saa --relax --samples 50 --replications 4 --cvar 0.9 --risk-weight 0.5 " +
    "--eval-samples 1000",
  evaluate:
    "evaluate models/newsvendor --decision results/solve-sd.json --eval-samples 1000 --sampling lhs --seed 2 " +
    "--time-limit 100 --relax --cvar 0.9 --risk-weight 0.5 --checkpoint evaluate-work --output evaluated.json",
  inspect: "inspect models/farmer --relax --output inspected.json",
  convert: "convert models/newsvendor --to clean --extensive sample.mps --samples 5 --seed 2 --sampling iid --relax",
  compare: "compare models/newsvendor --samples 20,50 --tolerance loose --replications 3 --eval-samples 500",
  validate:
    "validate models/newsvendor --decision results/solve-sd.json results/solve-mean.json --samples 200 " +
    "--data models/sales.csv --missing drop --decimal .",
  study:
    "study studies/wyndor/study.json --tolerance loose --replications 2 --samples 30 --eval-samples 200 --export exported",
};

/** By the name of the folder in checkpoints/: the model or study, and the options of the run. */
export const CHECKPOINTS = {
  sd: ["models/newsvendor", { method: "sd", tolerance: "loose", replications: 4, evalSamples: 400 }],
  saa: ["models/newsvendor", { method: "saa", samples: 50, replications: 4, evalSamples: 400 }],
  "saa-highs": ["models/farmer", { method: "saa", engine: "highs", samples: 20, replications: 4 }],
  "saa-integer": ["models/trucks", { method: "saa", samples: 20, replications: 4, evalSamples: 400 }],
  "saa-gap": ["models/newsvendor", { method: "saa", sampling: "iid", samples: 200, replications: 4, gap: 0.02 }],
  exact: ["models/farmer", { method: "exact" }],
  study: ["studies/inventory/every-key.json", { tolerance: "loose", replications: 2, samples: 30, evalSamples: 200 }],
};

/** These are stored a second time, as NAME-part, from a run that was interrupted after two replications. */
export const INTERRUPTED = ["sd", "saa"];
