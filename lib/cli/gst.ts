import { mkdir } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { GatescopeError } from '../core';
import {
  BOOTSTRAP_METHODS,
  ERROR_FAMILIES,
  GAUGE_GROUPS,
  GAUGE_METRICS,
  GAUGE_NAMES,
  type Gauge,
  type GaugeGroup,
  type GaugeMetric,
  type GstOptions,
  ROBUST_METHODS,
  type RobustMethod,
  listsErrors,
  loadModel,
  runGst,
  settled,
  summarizeGst,
  writeGstResult,
} from '../gst';
import { PARAMETERIZATIONS, writeModel } from '../models';
import { budgetOf, describeBudget } from './budget-text';
import {
  type DesignFlags,
  type ReadFlags,
  addDesignFlags,
  addReadFlags,
  choice,
  toNumber,
  toReadOptions,
} from './flags';
import { describeSummary } from './gst-text';
import { printJson, printLines, say } from './output';
import { withProgressBar } from './progress-bar';
import { type QueueFlags, addQueueFlags, withQueue } from './queue';
import { checkReportPath, writeReport } from './report';

/** The flags that are options of the same name. */
const PASSED_ON = [
  'target',
  'prepFiducials',
  'measFiducials',
  'germs',
  'maxLengths',
  'allowMissing',
  'allowUndetermined',
  'errors',
  'mode',
  'fix',
  'maxIterations',
  'everyLength',
  'confidence',
  'bootstrap',
  'bootstrapMethod',
  'hessian',
  'seed',
  'threads',
] as const;

/** The flags of every command that fits. */
export interface FitFlags
  extends
    DesignFlags,
    ReadFlags,
    QueueFlags,
    Omit<Pick<GstOptions, (typeof PASSED_ON)[number]>, keyof DesignFlags> {
  readonly gauge?: (typeof GAUGE_NAMES)[number];
  readonly gaugeGroup?: GaugeGroup;
  readonly gaugeMetric?: GaugeMetric;
  readonly spamWeight?: number;
  readonly robust?: RobustMethod;
  readonly wildcard?: boolean;
}

interface Flags extends FitFlags {
  readonly resume?: boolean;
  readonly out?: string;
  readonly report?: string;
  readonly json?: boolean;
}

function toGauge({ gauge, gaugeGroup, gaugeMetric, spamWeight, mode = 'tp' }: FitFlags): Gauge {
  if ((gaugeGroup ?? gaugeMetric ?? spamWeight) === undefined) return gauge ?? 'default';
  const step = { group: gaugeGroup, gateMetric: gaugeMetric, spamMetric: gaugeMetric, spamWeight };
  return gaugeMetric === 'fidelity' ? step : settled(step, mode);
}

export async function makeFolder(out: string): Promise<void> {
  await mkdir(out, { recursive: true }).catch((cause: Error) => {
    throw new GatescopeError('ERR_FILE', `Could not make this folder: ${cause.message}`, {
      file: out,
      cause,
    });
  });
}

async function prepareFolder({ out, resume }: Flags): Promise<string | undefined> {
  if (out === undefined && resume)
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      '--resume needs the --out folder of the run to resume',
    );
  if (out === undefined) return undefined;
  await makeFolder(out);
  return join(out, 'checkpoint.json');
}

export async function toFitOptions(flags: FitFlags): Promise<Omit<GstOptions, 'onProgress'>> {
  const { robust, wildcard } = flags;
  return {
    ...Object.fromEntries(PASSED_ON.map((key) => [key, flags[key]])),
    mode: flags.mode ?? 'tp',
    dataOptions: await toReadOptions(flags),
    gauge: toGauge(flags),
    badFit: robust || wildcard ? { robust, wildcard } : undefined,
  };
}

async function run(data: string, flags: Flags): Promise<void> {
  const { out, resume } = flags;
  if (flags.queue !== undefined && flags.bootstrap === undefined) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      '--queue needs --bootstrap, because one fit is one task. To fit many data sets, use "gatescope batch".',
    );
  }
  const options = {
    ...(await toFitOptions(flags)),
    resume,
    checkpoint: await prepareFolder(flags),
  };
  if (options.target !== undefined) options.target = await loadModel('target', options.target);
  // A fit of rates is one job, which has nothing to save on the way.
  if (listsErrors(options)) options.checkpoint = undefined;
  await checkReportPath(flags.report);
  const result = await withQueue(flags, (job) =>
    withProgressBar((onProgress) => runGst(data, { ...options, ...job, onProgress })),
  );
  if (out !== undefined) {
    await writeGstResult(join(out, 'result.json'), result);
    await writeModel(join(out, result.model.errors ? 'model.json' : 'model.txt'), result.model);
  }
  const summary = summarizeGst(result);
  const budget = await budgetOf(result);
  if (flags.json) {
    for (const note of summary.notes) say('note', note);
    printJson({ ...summary, budget: typeof budget === 'string' ? undefined : budget });
  } else {
    printLines(describeSummary(summary, describeBudget(budget)));
  }
  for (const warning of summary.warnings) say('warning', warning);
  if (flags.report !== undefined)
    await writeReport(flags.report, ({ standardReport }) =>
      standardReport(result, {
        title: `Gate set tomography of ${basename(resolve(data))}`,
        threads: flags.threads,
      }),
    );
}

export function addFitFlags(command: Command): Command {
  return addDesignFlags(command)
    .option('--allow-missing', 'go on if the data lacks circuits of the design')
    .option('--allow-undetermined', 'go on if the data cannot determine every parameter')
    .optionsGroup('The fit:')
    .addOption(
      choice(
        '--errors <kind>',
        "dense (the default) fits whole matrices; the others fit error rates on up to five qubits: on each gate's own qubits, with crosstalk, or those that the data supports",
        ERROR_FAMILIES,
      ),
    )
    .addOption(
      choice(
        '--mode <mode>',
        'the constraint on the gates; by default tp, trace-preserving',
        PARAMETERIZATIONS,
      ),
    )
    .option(
      '--fix <label>',
      'keep this gate as in the target; may be repeated',
      (label: string, earlier: string[] = []) => [...earlier, label],
    )
    .option('--every-length', 'give the full estimate at each length, not just the last')
    .option('--max-iterations <count>', 'for each stage; by default 200', toNumber)
    .addOption(
      choice(
        '--robust <method>',
        'if the fit is bad, scale down outlying circuits; with +, fit again',
        ROBUST_METHODS,
      ),
    )
    .option('--wildcard', 'if the fit is bad, find how much error it leaves unexplained')
    .option('--threads <count>', 'by default all cores', toNumber)
    .optionsGroup('Error bars:')
    .option(
      '--confidence <percent>',
      'give error bars at this confidence, from the Hessian',
      toNumber,
    )
    .addOption(
      choice(
        '--hessian <kind>',
        "the likelihood's own or its expectation; by default as suits the noise",
        ['observed', 'expected'],
      ),
    )
    .option('--bootstrap <samples>', 'give them from this many refits instead', toNumber)
    .addOption(choice('--bootstrap-method <method>', 'by default parametric', BOOTSTRAP_METHODS))
    .option('--seed <number>', 'for the bootstrap; by default 0', toNumber)
    .optionsGroup('The gauge:')
    .addOption(
      choice('--gauge <name>', "staged is pyGSTi's default", GAUGE_NAMES).conflicts([
        'gaugeGroup',
        'gaugeMetric',
        'spamWeight',
      ]),
    )
    .addOption(
      choice(
        '--gauge-group <group>',
        'by default the largest that keeps the constraint',
        GAUGE_GROUPS,
      ),
    )
    .addOption(choice('--gauge-metric <metric>', 'by default frobenius', GAUGE_METRICS))
    .option('--spam-weight <weight>', 'against 1 for gates; by default 0.001', toNumber);
}

export function gstCommand(program: Command): void {
  const command = program
    .command('gst')
    .summary('estimate the gates from counts')
    .description(
      'Long-sequence gate set tomography. Given only the data, it infers the target from the gate names and the stages from the circuits, and says what it inferred.',
    )
    .argument(
      '<data>',
      "a file of counts (pyGSTi's text format, CSV, TSV or JSON), or a pyGSTi experiment folder",
    )
    .addHelpText(
      'after',
      '\nExamples:\n  gatescope gst data.txt\n  gatescope gst data.txt --confidence 95 --json\n  gatescope gst data.txt --target XYI --mode cptp --out results\n  gatescope gst data.txt --errors pairs --mode h+s --confidence 95',
    )
    .action(run);
  addQueueFlags(addFitFlags(command), "the bootstrap's fits")
    .optionsGroup('Output:')
    .option('--json', 'print one JSON document')
    .option('--report <file>', 'write a report: .html, .pdf or .ipynb')
    .option(
      '--out <folder>',
      'write result.json and model.txt there, and a checkpoint after each stage; with --errors, result.json and model.json',
    )
    .option('--resume', "go on from that folder's checkpoint");
  addReadFlags(command);
}
