/** Something said of a place in a user's file. */
import { z } from "zod";

export const remarkSchema = z.object({
  file: z.string(),
  line: z.number().optional(),
  text: z.string(),
});

export type Remark = z.infer<typeof remarkSchema>;

export function sayRemark({ file, line, text }: Remark): string {
  return `${file}${line === undefined ? "" : `, line ${line}`}: ${text}`;
}
