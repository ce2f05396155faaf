/** All that is drawn from the runs of a case with ports. */
import type { Report, Shown } from "../../core/feature.ts";
import { describeFrequencies } from "../../core/wording.ts";
import { answerOf, gistOf } from "./answer.ts";
import { csvTables } from "./csv_tables.ts";
import { describePort } from "./digits.ts";
import { displayNetwork } from "./display.ts";
import { drawNetwork } from "./figures.ts";
import { describeLostPower } from "./lost_power.ts";
import { networkOf, type OfPorts, type PortsCase, type PortsValues, portTurn } from "./network.ts";
import { portGroups } from "./read_ports.ts";
import { touchstoneDocument } from "./touchstone_file.ts";

function present(result: OfPorts): Shown {
  const { spec, runs, show } = result;
  const network = networkOf(runs);
  const described = spec.ports.map((port, i) => {
    const { impedances } = network.ports[i];
    const impedance = "lumped" in port ? `; resistance ${impedances[0]}${show.unit("Ω")}` : "";
    const use = port.excite ? "driven in a run of its own" : "terminated, and not driven";
    const place = portGroups(port).join(", ");
    return `Port ${i + 1} on ${place}: ${describePort(result, i)}${impedance}; ${use}`;
  });
  return {
    answer: answerOf(result),
    gist: gistOf(result),
    lateWarnings: describeLostPower(result),
    facts: {
      Ports: described,
      "Asked for": [`S-parameters at ${describeFrequencies(spec.frequencies!)}`],
    },
    figures: drawNetwork(result, network),
  };
}

export const portsReport: Report<PortsCase, PortsValues> = {
  turnOf: ({ port }) => portTurn(port.driven),
  measuredIn: ({ port }) => port.network?.measures,
  tables: csvTables,
  documents: touchstoneDocument,
  display: displayNetwork,
  present,
};
