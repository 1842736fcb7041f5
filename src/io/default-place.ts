// Where the default store keeps its entries. The simulator needs to know, so that tests leave none behind.
import { hash } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { LuminateSsoStore } from '../store/store';

type Simulators = Map<string, { store?: LuminateSsoStore }>;

const SIMULATORS = Symbol.for('express-luminate-sso.simulators');

/**
 * Each Luminate site has a folder of its own, because the ids of two sites overlap. The name must
 * never change, or an upgrade would sign everybody out.
 */
export function defaultFolder(luminateUrl: string): string {
  const site = hash('sha256', luminateUrl).slice(0, 16);
  return join(tmpdir(), `express-luminate-sso-${process.geteuid?.() ?? 'user'}-${site}`);
}

/**
 * The simulators that this process has started, by their URL, each with the store that its apps
 * share. The list is global, since a test runner may load this module more than once.
 */
export function simulatorsHere(): Simulators {
  const global = globalThis as { [SIMULATORS]?: Simulators };
  return (global[SIMULATORS] ??= new Map() as Simulators);
}
