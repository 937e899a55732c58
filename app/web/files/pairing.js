// Sorts entries into motion files, each with the companion that it needs: an AMC's ASF, or a glTF's buffer.

export const FORMATS = "BVH, FBX, glTF, C3D, TRC, ASF/AMC or NumPy";

const MOTION = new Set(["bvh", "amc", "fbx", "gltf", "glb", "vrma", "c3d", "trc", "npy", "npz"]);
const BUFFERS = ["bin", "glbin", "glbuf"];

export const suffixOf = (path) => path.match(/\.([^./]+)$/)?.[1].toLowerCase() ?? "";
const stemOf = (path) =>
  path
    .replace(/^.*\//, "")
    .replace(/\.[^.]*$/, "")
    .toLowerCase();
const folderOf = (path) => path.replace(/[^/]*$/, "");
const nameOf = (path) => path.replace(/^.*[\\/]/, "");

/** A file that was picked by itself is tried whatever its name. */
export const motionsAmong = (entries) =>
  entries.filter((entry) => !isCompanion(entry) && (!entry.inFolder || MOTION.has(suffixOf(entry.path))));

const isCompanion = ({ path, error }) => !error && ["asf", ...BUFFERS].includes(suffixOf(path));

/**
 * Resolves to `sources`, as `{path, parts, warnings, error}` where `parts` are the upload's file fields, and how many
 * entries were `ignored`.
 */
export async function paired(entries) {
  const withSuffix = (suffix) => entries.filter((entry) => entry.file && suffixOf(entry.path) === suffix);
  const [skeletons, amcs, buffers] = [withSuffix("asf"), withSuffix("amc"), BUFFERS.flatMap(withSuffix)];
  const sources = [];
  for (const { file, path, error } of motionsAmong(entries)) {
    const source = { path, parts: { file }, warnings: [], error };
    if (file && suffixOf(path) === "amc") await addSkeleton(source, skeletons, amcs);
    if (file && suffixOf(path) === "gltf") source.parts.buffer = await bufferOf(source, buffers);
    sources.push(source);
  }
  sources.sort((a, b) => a.path.localeCompare(b.path));
  return { sources, ignored: entries.filter((entry) => !isCompanion(entry)).length - sources.length };
}

export const lacksSkeleton = ({ path, parts }) => Boolean(parts.file) && suffixOf(path) === "amc" && !parts.skeleton;

/** By name, nearest folder first. Another actor's skeleton would read without complaint, so guesses are few. */
async function addSkeleton(source, skeletons, amcs) {
  const declared = await declaredSkeleton(source.parts.file);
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
    source.parts.skeleton ??= within(folder).find((asf) => nameOf(asf.path).toLowerCase() === declared)?.file;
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

async function declaredSkeleton(amc) {
  const head = await amc
    .slice(0, 1024)
    .text()
    .catch(() => "");
  return nameOf(head.match(/^#!OML:ASF\s+(.+)/m)?.[1].trim() ?? "").toLowerCase();
}

/** The one that the file names, in its folder or below; or else one of its own name, or the only one picked. */
async function bufferOf({ path, parts }, buffers) {
  const named = await declaredBuffer(parts.file);
  if (named === null) return null;
  const at = (place) => buffers.find((buffer) => buffer.path.toLowerCase() === (folderOf(path) + place).toLowerCase());
  const picked = buffers.filter((buffer) => !buffer.inFolder);
  const found = at(named) ?? at(nameOf(named)) ?? at(`${stemOf(path)}.bin`);
  return (found ?? (picked.length === 1 ? picked[0] : null))?.file;
}

/** The name under which other programs look for a .gltf's buffer; empty if it is not known. */
export const bufferName = async (gltf) => nameOf((await declaredBuffer(gltf)) ?? "");

/** Null where the animation's buffer is embedded, and empty where the file cannot be parsed here. */
async function declaredBuffer(gltf) {
  try {
    const { accessors, animations, bufferViews, buffers } = JSON.parse(await gltf.text());
    const view = bufferViews[accessors[animations[0].samplers[0].output].bufferView ?? 0];
    const { uri } = buffers[(view.extensions?.EXT_meshopt_compression ?? view).buffer];
    const path = uri.startsWith("data:") ? null : uri.replace(/(%[\da-f]{2})+/gi, decodeURIComponent);
    return path && path.replaceAll("\\", "/").replace(/^\.\//, "");
  } catch {
    return "";
  }
}
