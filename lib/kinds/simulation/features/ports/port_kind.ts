/** What every kind of port is read with, and what that gives. */
import { z } from "zod";
import type { KeyPath } from "../../../../case/source.ts";
import type { Domain } from "../../../../fem/domain.ts";
import type { Port } from "../../../../physics/ports/port.ts";
import type { Band } from "../../../../signal/spacing.ts";
import { quantity } from "../../core/keys.ts";
import type { Model } from "../../core/model.ts";

/** The keys that every kind of port has. */
export const portKeys = {
  excite: z.boolean().default(true).describe("Whether a run drives it."),
  shift: quantity.optional()
    .describe("Moves a wave port's reference plane so far into the device."),
  reference: z.union([z.number().positive(), z.string()]).optional()
    .describe("The resistance in Ω that S is renormalised to at this port."),
};

export interface PortContext {
  model: Model;
  /** Where the port stands in the case, as ["ports", 0]. */
  path: KeyPath;
  /** For each of its groups, the faces. None is on a named conductor or on another port. */
  faces: Uint32Array[];
  /** The faces of all ports are free in it, and no port's termination is there yet. */
  domain: Domain;
  /** The lowest and the highest frequency. They may be equal. */
  band: Band;
}

export interface ReadPort {
  port: Port;
  /** For the plan and the table of ports, as "coaxial, radii 1 mm and 2.3 mm". */
  description: string;
  /** Whether an electric mirror leaves the mesh half of its voltage. */
  isHalved?: boolean;
  /** The relative error of its impedance, where the cross-section alone tells it. */
  lineError?: number;
}
