/** The entry point of a worker thread. */
import { TASKS } from "./tasks.ts";
import { serve } from "./threads/serve.ts";

serve(TASKS);
