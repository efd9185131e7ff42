export interface Finding {
  severity: 'error' | 'warning' | 'info';
  /** Stable, and listed in docs/findings.md. */
  code: string;
  message: string;
  hint?: string;
  file?: string;
  line?: number;
  role?: string;
}

export type FindingDetail = Omit<Finding, 'severity' | 'code' | 'message'>;

export function error(code: string, message: string, detail: FindingDetail = {}): Finding {
  return { severity: 'error', code, message, ...detail };
}

export function warning(code: string, message: string, detail: FindingDetail = {}): Finding {
  return { severity: 'warning', code, message, ...detail };
}

export function info(code: string, message: string, detail: FindingDetail = {}): Finding {
  return { severity: 'info', code, message, ...detail };
}

export function hasErrors(findings: readonly Finding[]): boolean {
  return findings.some((finding) => finding.severity === 'error');
}

/** Stops a command with findings in place of a stack trace. */
export class Refusal extends Error {
  readonly findings: Finding[];

  constructor(findings: Finding[]) {
    super(findings.map((finding) => finding.message).join('\n'));
    this.findings = findings;
  }
}

export function refuse(code: string, message: string, detail: FindingDetail = {}): never {
  throw new Refusal([error(code, message, detail)]);
}

/** For a fault that does not stop the command. */
export function asWarning(finding: Finding): Finding {
  return finding.severity === 'error' ? { ...finding, severity: 'warning' } : finding;
}

/** For callers that report a refusal among other findings and go on. */
export function attempt<T>(findings: Finding[], work: () => T): T | undefined {
  try {
    return work();
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    findings.push(...thrown.findings);
    return undefined;
  }
}

export function errorCode(thrown: unknown): string | undefined {
  return (thrown as NodeJS.ErrnoException | undefined)?.code;
}
