export type { SimulatedPerson } from './people';
export type { AppUnderTest, SignInOptions } from './sign-in';
export { startSimulator, type LuminateSimulator } from './simulator';
export type { SimulatorOptions } from './simulator-options';
export type { SimulatorSwitches } from './switches';
