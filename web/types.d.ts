// The parts of the API's documents that the dashboard reads; schema/openapi/ has them whole.

/** Chart.js, which index.html loads. */
declare const Chart: new (canvas: HTMLCanvasElement, configuration: object) => { destroy(): void };

type Kind = 'jobs' | 'studies';
type Model = Record<string, string | number | boolean>;
type Content = Node | string | null | false | undefined;
interface Estimate { value: number | null; error: number | null }
interface Observable extends Estimate { tau_int?: Estimate; relative_variance?: Estimate }
interface Disorder { model: Model; probability: number; samples: number }
interface Warning { code: string; message: string; exponent?: string; column?: string }
interface Spec {
  name: string; model: Model; size?: number; lattice?: string; aspect?: number[]; boundary?: string | string[];
  measure?: string[]; snapshots?: { every: number; count: number };
  algorithm: string; sweeps: number; keep_series: number; replicas: number; seed: number | string; disorder?: Disorder;
}
interface ScanSpec { from: Model; to: Model; steps: number }
/** A stored study has lists or a scan in place of a job's single values. One that lists its jobs has little else. */
interface StudySpec extends Omit<Spec, 'model' | 'algorithm'> {
  model?: Model; algorithm?: string; models?: Model[]; sizes?: number[]; algorithms?: string[]; scan?: ScanSpec; jobs?: Record<string, unknown>[];
  graph?: { sites: number; bonds: number[][] }; target?: { plan?: unknown[]; adds_sizes?: boolean; max_size?: number };
  thermalization?: number; start?: string; stream?: number; priority?: number; threads?: number; backend?: string;
}
interface Resource {
  id: number; state: string; name?: string; spec?: Spec; study?: number | null; jobs?: number[]; job_states?: Record<string, number>;
  waiting?: string; blocked?: true; error?: string; warnings?: Warning[];
  progress: { sweeps: number; fraction: number; eta_seconds: number | null; cpu_seconds: number; target?: TargetProgress; multicanonical?: Walk };
}
interface TargetProgress extends Estimate {
  of: string; met: boolean; wanted_error: number; max_cpu_seconds: number; forecast_cpu_seconds: number | null; round: number; round_eta_seconds: number | null;
}
interface Walk { weights_converged: boolean; weights_roughness: number | null; round_trips: number; temperature_range?: (number | null)[] }
type Coexistence = Record<string, Estimate>;
interface Histogram { temperature: number | null; bin_width: number; bins: { energy: number; probability: number; error: number | null }[] }
interface Status {
  kernel: string; fault: string | null; jobs: Record<string, number>;
  workers: { total: number; busy: number; site_sweeps_per_second: number };
  disk: { database_bytes: number; free_bytes: number };
  slurm: { in_flight: number; running: number; blocked_jobs: number; fault: string | null } | null;
}
interface Times { observable: string; time_unit: number; tau_int: Estimate; tau_exp: Estimate }
interface SlowMode extends Estimate {
  reason?: string; t_min?: number; t_max?: number; effective?: (Estimate & { lag: number })[];
  mode?: { observable: string; weight: number; correlation: number }[];
}
interface Dynamics extends Times { tau_variational: SlowMode; li_sokal_ratio_variational: Estimate }
interface Comparison { points: Point[]; ansatze: Fits[] }
interface Rho { rho: number[]; rho_error: (number | null)[]; rho_fitted: (number | null)[]; tau_exp: Estimate }
interface Correlation extends Times, Rho {}
interface Measurements { samples?: number; coexistence?: Coexistence; multicanonical?: Walk; observables: Record<string, Observable>; derivatives: Record<string, Estimate>; dynamics: Dynamics }
interface Row extends Measurements { size: number | null; job: number }
interface JobResults extends Measurements { model: { temperature: number | null }; bonds: number; sweeps: number; series_sweeps: number; warnings: Warning[] }
interface Spins { q: number; r: number; sweep: number; stride: number; snapshots?: number; sigma: number[][]; tau?: number[][] }
interface SpaceCorrelation {
  field: string; axes: string; points: { r: number; g: Estimate; wall: Estimate; effective_length: Estimate }[];
  correlation_length: Estimate & { statistical_error: number | null; r: number | null; of_strip: boolean; reason: string | null };
}
interface PhaseDiagram { points: { J: number; K: number; point: string }[]; critical: { J: number; K: number; y: number }[]; not_critical: { J: number; K: number }[] }

interface Quality { chi2: number | null; dof: number; level: number | null }
interface Fit extends Quality {
  l_min: number; parameters: Record<string, Estimate>; residuals?: (number | null)[]; curve?: { sizes: number[]; values: (number | null)[] };
}
interface Point { size: number; value: number; error: number }
interface Asymptotic extends Estimate { statistical_error: number | null; method?: string }
interface Fits {
  ansatz: string; formula: string; constants: Record<string, number>; points: Point[];
  fits: Fit[]; preferred: Fit | null; asymptotic?: Asymptotic; columns?: TableColumns; warnings: Warning[];
}
interface Order { field: string; staggered: boolean }
interface CatalogueEntry { name: string; class: string; symbol: string; meaning: string }
interface Derived extends Estimate { name: string; exact: number | null; source: string }
interface Exponent extends Estimate, Quality, Order {
  asymptotic: Asymptotic; effective?: Point[]; l_min: number | null; exact: number | null; lower_bound?: number | null; observable: string; note?: string;
}
interface ModelName { model: Model; disorder?: Disorder; algorithm: string; lattice: string | null }
interface ModelResults extends ModelName { order: string; coexistence?: Coexistence; table: Row[]; warnings: Warning[]; exponents: Record<string, Exponent>; derived_exponents: Record<string, Derived>; li_sokal?: Comparison; li_sokal_variational?: Comparison }
interface StudyResults { models: ModelName[]; scan?: Scan; warnings: Warning[] }

interface Crossing extends Estimate { observable: string; algorithm: string; sizes: number[]; model: Model }
interface Transition extends Crossing, Order { order: string; exact: number | null; coexistence?: Coexistence; exponents: Record<string, Exponent>; derived_exponents: Record<string, Derived>; warnings: Warning[] }
interface Peak extends Estimate { observable: string; algorithm: string; size: number | null; height: Estimate }
interface ScanPhase { from: number; to: number; ordered: string[]; unclear: string[] }
interface Scan { coupling: string; critical_point: Transition | null; transitions: Transition[]; phases: ScanPhase[]; crossings: Crossing[]; peaks: Peak[] }
interface CurvePoint extends Estimate { coupling: number; after_gap?: true }
interface Curves {
  observable: string; coupling: string; warnings: Warning[];
  curves: { algorithm: string; size: number | null; points: CurvePoint[]; measured: CurvePoint[]; peaks: Peak[] }[];
}
interface Held extends Estimate { held?: true }
interface Collapse {
  observable: string; coupling: string; quality: Quality; warnings: Warning[];
  critical_point: Held; one_over_nu: Held; scaling_exponent: Held; columns?: TableColumns;
  points: { size: number; coupling: number; x: number; y: number; error: number; used: boolean }[]; curve: { x: number[]; y: (number | null)[] };
}

interface ListedColumn { name: string | null; position: number; text: boolean; first: (number | null)[]; first_errors?: (number | null)[] }
interface ColumnListing { rows: number; columns: ListedColumn[] }
type TableColumns = Record<string, { name: string | null; position: number; relative?: string }>;
interface AnalysedSeries extends Estimate, Rho { name: string; time?: true; samples: number; tau_int: Estimate; trace: { stride: number; values: number[] } }
interface Analysis { columns: AnalysedSeries[]; warnings: Warning[] }

// The dashboard's own.

type Cell = string | number | null | undefined;

/** The text of each of the form's inputs, by its name. */
type FormValues = Record<string, string>;

/** What one of the routes makes of a user's file. `query` holds the panel's own parameters, and showing nothing clears it. */
interface DataResults { element: HTMLElement; query(): Record<string, string>; show(answer: Fits | Collapse | Analysis | undefined): void }

/** What a panel of exponents shows. `lead` is the sentence above the table, and `published` holds the paper's figures.
 * At a transition of first order, `phases` holds a coexistence for each size, in place of the exponents. */
interface ExponentSet { title: Content; lead: string; exponents: Record<string, Exponent>; derived: Record<string, Derived>; published?: Record<string, string>; phases?: [string, Coexistence][]; warnings: Warning[] }

/** Points with error bars, a line, a line in its error band, rings around peaks, or a faint guide.
 * `label` is for the legend, and `name` for the saved numbers if they need another. */
interface Series {
  label?: string; name?: string; kind: 'points' | 'line' | 'band' | 'peaks' | 'guide'; colour: number; large?: boolean; thin?: boolean; alwaysInLegend?: boolean;
  data: { x: number; y: number; error?: number | null; note?: string }[];
}
/** The x axis spans `ticksX`, and a logarithmic one has no other ticks. */
interface Figure { x: string; y: string; logX?: boolean; logY?: boolean; ticksX?: number[]; aligned?: boolean; series: Series[] }

/** `hear` gets every server-sent event, and "connected" whenever the stream opens. */
interface View { element: HTMLElement; hear(name: string, data: Resource & Status & { kind: string }): void }
