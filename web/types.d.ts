// The parts of the API's documents that the dashboard reads; schema/openapi.json has them whole.

/** Chart.js, which index.html loads. */
declare const Chart: new (canvas: HTMLCanvasElement, configuration: object) => { destroy(): void };

type Kind = 'jobs' | 'studies';
type Model = Record<string, string | number>;
type Content = Node | string | null | false | undefined;
interface Estimate { value: number | null; error: number | null }
interface Observable extends Estimate { tau_int?: Estimate }
interface Warning { code: string; message: string; exponent?: string }
interface Spec { name: string; model: Model; size?: number; lattice?: string; algorithm: string; sweeps: number; replicas: number; seed: number | string }
interface Resource {
  id: number; state: string; name?: string; spec?: Spec; study?: number | null; jobs?: number[];
  waiting?: string; error?: string;
  progress: { sweeps: number; fraction: number; eta_seconds: number | null; cpu_seconds: number };
}
interface Status {
  kernel: string; fault: string | null; jobs: Record<string, number>;
  workers: { total: number; busy: number; site_sweeps_per_second: number };
  disk: { database_bytes: number; free_bytes: number };
  slurm: { in_flight: number; running: number; fault: string | null } | null;
}
interface Decay extends Estimate { amplitude: number; t_min: number; t_max: number }
interface Dynamics { observable: string; time_unit: number; tau_int: Estimate; tau_exp: Decay }
interface Correlation extends Dynamics { rho: number[]; rho_error: (number | null)[] }
interface Row { size: number | null; job: number; observables: Record<string, Observable>; dynamics: Dynamics }
interface JobResults extends Row { sweeps: number; series_sweeps: number; warnings: Warning[] }
interface Spins { q: number; r: number; sweep: number; stride: number; sigma: number[][]; tau?: number[][] }
interface Quality { l_min: number; chi2: number; dof: number; level: number }
interface Fit extends Quality { parameters: Record<string, { value: number; error: number }> }
interface Point { size: number; value: number; error: number }
interface Fits { ansatz: string; formula: string; constants: Record<string, number>; points: Point[]; fits: Fit[]; preferred: Fit | null; warnings: Warning[] }
interface Exponent extends Estimate, Quality { exact: number | null; lower_bound?: number | null; observable: string; note?: string }
interface ModelResults {
  model: Model; algorithm: string; lattice: string | null; table: Row[]; warnings: Warning[];
  exponents: Record<string, Exponent>; li_sokal?: { points: Point[]; ansatze: Fits[] };
}
interface Crossing { value: number; error: number; observable: string; algorithm: string; sizes: number[] }
interface Curve { algorithm: string; size: number | null; observables: Record<string, (Estimate & { coupling: number })[]> }
interface Scan { coupling: string; critical_point: Crossing | null; crossings: Crossing[]; curves: Curve[] }
interface StudyResults { models: ModelResults[]; scan?: Scan; warnings: Warning[] }

/** Points with error bars, a line, or a faint guide. */
interface Series { label?: string; kind: 'points' | 'line' | 'guide'; colour: number; large?: boolean; data: { x: number; y: number; error?: number | null; note?: string }[] }
interface Figure { x: string; y: string; logX?: boolean; logY?: boolean; ticksX?: number[]; series: Series[] }

/** `hear` gets every server-sent event, and "connected" whenever the stream opens. */
interface View { element: HTMLElement; hear(name: string, data: Resource & Status & { kind: string }): void }
