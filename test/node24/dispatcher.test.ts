import * as undici8 from 'undici8';
import { dispatcherContract } from '../support/dispatcher-contract';

describe('undici 8', () => dispatcherContract(undici8));
