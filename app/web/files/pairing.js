// Sorts entries into motion files, each with the companion that it needs: an AMC's ASF, or a glTF's buffer.

export const FORMATS = "BVH, FBX, glTF, C3D, TRC, ASF/AMC or NumPy";

const MOTION = new Set(["bvh", "amc", "fbx", "gltf", "glb", "vrma", "c3d", "trc", "npy", "npz"]);
const COMPANIONS = new Set(["asf", "bin"]);

export const suffixOf = (path) => path.match(/\.([^./]+)$/)?.[1].toLowerCase() ?? "";
const stemOf = (path) =>
  path
    .replace(/^.*\//, "")
    .replace(/\.[^.]*$/, "")
    .toLowerCase();
const folderOf = (path) => path.replace(/[^/]*$/, "");

/**
 * Returns `sources`, as `{path, parts, warnings, error}` where `parts` are the upload's file fields, and how many
 * entries were `ignored`. A file that was picked by itself is tried whatever its name.
 */
export function paired(entries) {
  const withSuffix = (suffix) => entries.filter((entry) => entry.file && suffixOf(entry.path) === suffix);
  const [skeletons, buffers, amcs] = ["asf", "bin", "amc"].map(withSuffix);
  const others = entries.filter((entry) => entry.error || !COMPANIONS.has(suffixOf(entry.path)));
  const motions = others.filter((entry) => !entry.inFolder || MOTION.has(suffixOf(entry.path)));
  const sources = motions.map((entry) => {
    const { file, path, error } = entry;
    const source = { path, parts: { file }, warnings: [], error };
    if (file && suffixOf(path) === "amc") addSkeleton(source, skeletons, amcs);
    if (file && suffixOf(path) === "gltf") source.parts.buffer = bufferOf(path, buffers);
    return source;
  });
  sources.sort((a, b) => a.path.localeCompare(b.path));
  return { sources, ignored: others.length - motions.length };
}

export const lacksSkeleton = ({ path, parts }) => Boolean(parts.file) && suffixOf(path) === "amc" && !parts.skeleton;

/** By name, nearest folder first. Another actor's skeleton would read without complaint, so guesses are few. */
function addSkeleton(source, skeletons, amcs) {
  const here = folderOf(source.path);
  const above = folderOf(here.slice(0, -1));
  const within = (folder) =>
    skeletons.filter(
      (asf) =>
        folderOf(asf.path).replace(/(?<=^|\/)(asf|skeletons?)\/$/i, "") === folder || folderOf(asf.path) === folder,
    );
  for (const folder of [here, above]) {
    const named = within(folder).filter((asf) => isNamedAfter(source.path, asf.path));
    source.parts.skeleton = named.sort((a, b) => stemOf(b.path).length - stemOf(a.path).length)[0]?.file;
    if (source.parts.skeleton) return;
  }
  const [only, rival] = within(here);
  if (!only || rival || amcs.some((amc) => isNamedAfter(amc.path, only.path))) return;
  source.parts.skeleton = only.file;
  source.warnings.push(`Read with ${only.file.name}, the only ASF that came with it. Check that it is this actor's.`);
}

/** 07_01 and boxer2 are named after 07 and boxer; 13_01 is not named after 1. */
function isNamedAfter(amcPath, asfPath) {
  const [take, actor] = [stemOf(amcPath), stemOf(asfPath)];
  const next = take.charAt(actor.length);
  return take.startsWith(actor) && (!/[\p{L}\d]/u.test(next) || /\d/.test(next) !== /\d$/.test(actor));
}

function bufferOf(path, buffers) {
  const beside = buffers.filter((buffer) => folderOf(buffer.path) === folderOf(path));
  return (beside.find((buffer) => stemOf(buffer.path) === stemOf(path)) ?? (beside.length === 1 ? beside[0] : null))
    ?.file;
}
