// The server's methods, as the controls present them. `honours` lists the options that only some methods take.

export const DEFAULT_METHOD = "learned";

export const METHODS = {
  learned: {
    title: "Learned",
    about: "The default search. Training fits it to your own clips and labels.",
    searches: true,
    honours: ["scope", "body"],
  },
  derivative: { title: "Joint speeds", searches: true, untrained: true, honours: ["body", "window", "tolerance"] },
  vgpd: {
    title: "Pose spread",
    about: "Searches by the poses that a clip passes through, in any order. Needs labels.",
    searches: true,
    honours: [],
  },
  distance_matrix: {
    title: "Joint distances",
    about: "Searches by the distances between joints, frame by frame.",
    searches: true,
    honours: ["body"],
  },
  slbf: {
    title: "Key frames",
    about: "Searches by a few representative frames of each clip. Needs labels.",
    searches: true,
    honours: [],
  },
  rdsr: { title: "Pose metric", about: "Takes over the search for similar poses and transitions." },
  action_graph: { title: "Action graph", about: "Suggests labels from the order of a clip's postures. Needs labels." },
};

export function methodTitle(name) {
  return name in METHODS && name !== DEFAULT_METHOD
    ? `${METHODS[name].title} (${name})`
    : (METHODS[name]?.title ?? name);
}
