import { describe, expect, it } from "vitest";
import { methodNamed } from "../../src/methods/list.js";
import { idleSettings, resolveEvaluation, resolveSettings, resolveThreads } from "../../src/methods/settings.js";
import { StodecError } from "../../src/model/errors.js";

describe("resolveSettings", () => {
  it("fills in the documented defaults", () => {
    expect(resolveSettings({})).toEqual({
      method: "auto",
      engine: null,
      tolerance: "nominal",
      replications: 10,
      samples: null,
      optimality: null,
      sampling: "lhs",
      gap: null,
      evalError: 0.01,
      evalSamples: null,
      timeLimit: null,
      seed: 1,
      relax: false,
      cvar: null,
      riskWeight: null,
      vss: false,
    });
  });

  it("takes its own result, also after a trip through JSON", () => {
    const settings = resolveSettings({ method: "saa", gap: "0.07%", seed: 0, threads: 2, relax: true });
    expect(settings).toMatchObject({ gap: 0.0007, seed: 0 });
    expect(resolveSettings(JSON.parse(JSON.stringify(settings)))).toEqual(settings);
  });

  it.each([
    [{ replicatons: 3 }, /no option "replicatons". Did you mean "replications"/],
    [{ method: "sdd" }, /--method must be .* Did you mean "sd"/],
    [{ gap: 5 }, /Did you mean 5%/],
    [{ gap: "0%" }, /--gap must be a share/],
    [{ gap: "%" }, /--gap must be a share/],
    [{ evalError: Number.NaN }, /--eval-error must be a share/],
    [{ samples: 2.5 }, /--samples must be a whole number/],
    [{ samples: 1e12 }, /from 1 to 100000000/],
    [{ seed: "" }, /--seed must be/],
    [{ seed: "0x10" }, /--seed must be/],
    [{ seed: true }, /--seed must be/],
    [{ threads: 0 }, /--threads must be/],
    [{ timeLimit: -1 }, /--time-limit must be/],
    [{ relax: "no" }, /true or false/],
    [{ signal: new AbortController() }, /must be an AbortSignal/],
    [{ onProgress: true }, /must be a function/],
    [{ method: "sd", engine: "highs" }, /always runs in the core/],
    [{ method: "mean", gap: 0.01 }, /cannot improve/],
    [{ replications: 1, gap: 0.01 }, /one replication/],
    ["sd", /must be an object/],
  ])("refuses %o", (options, message) => {
    expect(() => resolveSettings(options)).toThrow(message);
    expect(() => resolveSettings(options)).toThrow(StodecError);
  });
});

describe("resolveEvaluation", () => {
  it("takes samples for the size of the evaluation", () => {
    expect(resolveEvaluation({ samples: 64 })).toMatchObject({ evalSamples: 64, samples: null });
    expect(() => resolveEvaluation({ samples: 64, evalSamples: 32 })).toThrow(/Give one of them/);
  });

  it("refuses an option of solve", () => {
    expect(() => resolveEvaluation({ method: "sd" })).toThrow(/evaluate has no option "method"/);
  });
});

it("leaves the number of threads open unless it is given", () => {
  expect([resolveThreads({}), resolveThreads({ threads: null }), resolveThreads({ threads: 3 })]).toEqual([
    null,
    null,
    3,
  ]);
});

it("warns of settings that do nothing, but not of defaults", () => {
  expect(idleSettings(resolveSettings({}), methodNamed("exact"))).toEqual([]);
  expect(idleSettings(resolveSettings({ samples: 50 }), methodNamed("saa"))).toEqual([]);
  for (const name of ["sd", "saa", "sddp"])
    expect(idleSettings(resolveSettings({ gap: "1%" }), methodNamed(name))).toEqual([]);
  expect(idleSettings(resolveSettings({ samples: 50 }), methodNamed("sd"))).toEqual([
    expect.stringMatching(/^--samples has no effect/),
  ]);
  expect(idleSettings(resolveEvaluation({ samples: 50, evalError: "2%" }))).toEqual([
    expect.stringMatching(/^--eval-error/),
  ]);
});
