/** How a scene looks: its colours and the first camera. The page and the still images share them. */
import { cross } from "../../linalg/vector3.ts";
import type { Film, Part, Scene } from "../../results/scene.ts";

export interface Look {
  colour: string;
  /** Of its lines and pins. */
  ink: string;
  /** Whether it shows through all that is in front of it. */
  isOnTop: boolean;
  /** Of its faces: in the picture of the device, and beside a field, which must show through. */
  opacity: { device: number; field: number };
}

/** Unit vectors: towards the viewer, and along the picture's axes. */
export interface Camera {
  eye: number[];
  right: number[];
  up: number[];
  /** The scene's axis that stays upright as it turns. */
  upright: number;
}

/** From no field to the strongest. It grows lighter all the way, so it reads in grey too. */
export const FIELD_COLOURS =
  "#10173a #2b2a7a #5c2f96 #93358f #c6437a #ea6659 #f9993e #fbcd50 #fdf7c0".split(" ");
/** A face's brightness is ambient + direct · |normal · light|, with the light fixed to the camera. */
export const LIGHT = { ambient: 0.74, direct: 0.3, direction: [-0.25, 0.62, 0.74] };

const ROLES: Record<Part["role"], { colours: string; ink: string; opacity: [number, number] }> = {
  medium: { colours: "#2f9e6e #3f8fd2 #b07cc6 #c9b030 #4cb8c4", ink: "", opacity: [0.3, 0.07] },
  conductor: { colours: "#e0913f #d9b44a #c2704e", ink: "#7a4a1c", opacity: [1, 0.16] },
  sheet: { colours: "#8d6bb8 #5f8f9c", ink: "", opacity: [0.75, 0.2] },
  pmc: { colours: "#79b4e6", ink: "#4a86b8", opacity: [0.28, 0.14] },
  absorbing: { colours: "#b4c0cc", ink: "#98a4b0", opacity: [0.13, 0.1] },
  periodic: { colours: "#62c4b4", ink: "#349484", opacity: [0.25, 0.12] },
  layer: { colours: "#12a5b8", ink: "", opacity: [0, 0] },
  // Dark enough to write with, and unlike copper and boards.
  port: {
    colours: "#d91f33 #1747d1 #a81cb8 #00705f #22262b #7d5200 #e0559c #5d7a00",
    ink: "",
    opacity: [0.9, 0.55],
  },
  source: { colours: "#e02d3c", ink: "#e02d3c", opacity: [0.6, 0.25] },
  probe: { colours: "#0a84d8", ink: "", opacity: [0, 0] },
  volume: { colours: "#b4c0cc #2f9e6e #3f8fd2 #b07cc6 #c9b030", ink: "", opacity: [0.12, 0.12] },
  surface: {
    colours: "#e0913f #79b4e6 #8d6bb8 #62c4b4 #d9b44a #d98cb3 #8fb85a",
    ink: "#59636e",
    opacity: [1, 1],
  },
  error: { colours: "#d6249f #f2800d #7a3fe0", ink: "#6e1152", opacity: [0.4, 0.4] },
  limit: { colours: "#e02d3c", ink: "#8f0d1b", opacity: [0.7, 0.7] },
};
const METAL_WALLS = { colours: "#e6eaef #e4dcc8 #cdd8e3", ink: "#6b7580", opacity: [1, 1] };
/** A wave port may fill a whole side, and is seen from both. The device must show through it. */
const PORT_ON_WALL = [0.28, 0.07];
/** A scene is laid on its side if it is so many times longer along z than across. */
const SLENDER = 1.3;
/** The eye's place along the scene's long axis, its short one, and the upright one. */
const EYE = { along: 0.42, across: -0.72, above: 0.62 };

export const hasError = ({ parts }: Scene) => parts.some(({ role }) => role === "error");

export function looksOf({ parts }: Scene): Look[] {
  const styles = parts.map(({ role, isWall }) =>
    role === "conductor" && isWall ? METAL_WALLS : ROLES[role]
  );
  return styles.map((style, k) => {
    const colours = style.colours.split(" ");
    const earlier = styles.slice(0, k).filter((other) => other === style).length;
    const colour = colours[earlier % colours.length];
    const [device, field] = style === ROLES.port && parts[k].isWall ? PORT_ON_WALL : style.opacity;
    const isOnTop = style === ROLES.limit;
    return { colour, ink: style.ink || colour, isOnTop, opacity: { device, field } };
  });
}

const normalised = (vector: number[]) => vector.map((value) => value / Math.hypot(...vector));

export function cameraOf({ reach }: Scene): Camera {
  const upright = reach[2] > SLENDER * Math.max(reach[0], reach[1]) ? 1 : 2;
  const [long, short] = [0, 1, 2].filter((axis) => axis !== upright)
    .sort((a, b) => reach[b] - reach[a]);
  const vertical = [0, 1, 2].map((axis) => Number(axis === upright));
  const towards = [0, 0, 0];
  towards[long] = EYE.along;
  towards[short] = EYE.across;
  towards[upright] = EYE.above;
  const eye = normalised(towards);
  const right = normalised(cross(vertical, eye));
  return { eye, right, up: cross(eye, right), upright };
}

/** The sides' lengths, each at the middle of an edge of the box that lies on the picture's rim. */
export function sidePins(scene: Scene): NonNullable<Part["pins"]> {
  const { eye, right, upright } = cameraOf(scene);
  return scene.sides.map((text, along) => {
    const [x, y, z] = scene.reach.map((half, axis) => {
      if (axis === along) return 0;
      if (along === upright) return -Math.sign(right[axis]) * half;
      return axis === upright ? -half : Math.sign(eye[axis]) * half;
    });
    return { at: [x, y, z], text };
  });
}

/** The index of the film that is shown first: one of amplitudes tells more than one of instants. */
export function leadingFilm(films: readonly Film[]): number {
  return Math.max(0, films.findIndex(({ subject }) => subject !== "time"));
}
