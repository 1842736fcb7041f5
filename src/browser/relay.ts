/// <reference lib="dom" />
// Runs on the relay page, after the line that sends its form.
import { awaitTripEnd } from './trip-end';

void awaitTripEnd();
