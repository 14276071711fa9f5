/* Formats that people may take for maps but that have no reader here, and how to convert each. */
#include "io/readers.h"

enum {
    MOST_CLUES = 4
};

/* In a signature or a phrase, _ stands for any byte. */
typedef struct foreign_format {
    const char *name, *cure;
    const char *signatures[MOST_CLUES]; /* any of which may begin the file */
    const char *phrases[MOST_CLUES];    /* any of which may be near its start */
    const char *endings[MOST_CLUES];
} foreign_format;

#define AS_PNG "save it as a PNG, as with `convert FILE map.png` from ImageMagick"
#define AS_EXR "save it as an EXR or a float TIFF"
#define AS_GEOTIFF "convert it with `gdal_translate FILE map.tif`"
#define AS_OBJ "export it as a Wavefront .obj with y up, from Blender for example"

/* The first that fits is taken. */
static const foreign_format formats[] = {
    {"a Git LFS pointer", "fetch the real file with `git lfs pull`",
     .signatures = {"version https://git-lfs"}},
    {"a Tiled tileset", "open a map that uses it, and export that as CSV",
     .endings = {".tsx", ".tsj"}},
    {"an LDtk project", "turn on its Super Simple Export, and read an IntGrid layer's .csv",
     .phrases = {"LDtk Project JSON", "\"layerInstances\""}, .endings = {".ldtk", ".ldtkl"}},
    {"a Tiled map",
     "export it as CSV, with `tiled --export-map csv FILE map.csv`, and list the tiles that are "
     "walls with --walls",
     .phrases = {"tilewidth", "\"compressionlevel\""}, .endings = {".tmx", ".tmj"}},
    {"a Godot resource",
     "export its image from Godot with Image.save_exr or Image.save_png, or its mesh as an .obj",
     {"RSRC", "RSCC", "GST2"},
     {"[gd_resource", "[gd_scene"},
     {".tres", ".res", ".tscn", ".scn"}},
    {"a Unity asset",
     "use Export Raw in the terrain's settings",
     {"UnityFS"},
     {"tag:unity3d.com"},
     {".asset", ".unity"}},
    {"an Unreal asset",
     "export the landscape's heightmap as a PNG or .r16",
     {"\xc1\x83\x2a\x9e"},
     .endings = {".uasset", ".umap"}},
    {"a ROS map's description", "read the image that it names, with --walls black",
     .phrases = {"occupied_thresh"}},
    {"a Moving AI scenario", "give its .map as the map, and this as --scen", .endings = {".scen"}},
    {"a saved game", "a script's `load` reads it", .signatures = {"THRONG"}},
    {"a spreadsheet", "save the sheet as CSV", .endings = {".xlsx", ".xls", ".ods", ".numbers"}},
    {"a NumPy array",
     "write it with numpy.savetxt as a .csv, or with tofile as a raw file",
     {"\x93NUMPY"},
     .endings = {".npz"}},
    {"a layered picture",
     "export it as a PNG",
     {"8BPS", "gimp xcf"},
     .endings = {".kra", ".ora", ".ase", ".aseprite"}},
    {"a zip or gzip archive", "unpack it first", .signatures = {"PK\3\4", "\x1f\x8b\x08"}},
    {"an archive",
     "unpack it first",
     {"7z\xbc\xaf", "Rar!",
      "\xfd"
      "7zXZ"},
     .endings = {".tar", ".bz2", ".zst"}},
    {"a GIF image", AS_PNG, .signatures = {"GIF87a", "GIF89a"}},
    {"a WebP image", "save it as a PNG, as with `dwebp FILE -o map.png`",
     .signatures = {"RIFF____WEBP"}},
    {"an AVIF or HEIF image", AS_PNG, .signatures = {"____ftyp"}},
    {"a JPEG 2000 image", AS_GEOTIFF, .signatures = {"____jP  ", "\xff\x4f\xff\x51"}},
    {"a JPEG XL image", AS_PNG, {"____JXL "}, .endings = {".jxl"}},
    {"a QOI image", AS_PNG, .signatures = {"qoif"}},
    {"a PAM image", AS_PNG, .signatures = {"P7\n"}},
    {"a PCX, ICO or XPM image", AS_PNG, .endings = {".pcx", ".ico", ".xpm", ".xbm"}},
    {"a DDS or KTX texture", AS_PNG, .signatures = {"DDS |", "\xabKTX"}},
    {"a Radiance HDR image", AS_EXR, .signatures = {"#?RADIANCE", "#?RGBE"}},
    {"a PFM image", AS_EXR, .signatures = {"PF\n", "Pf\n"}},
    {"an SVG drawing", "export it as a PNG with a pixel for each cell", .phrases = {"<svg"}},
    {"a PDF document", "export the page as a PNG with a pixel for each cell",
     .signatures = {"%PDF"}},
    {"a web page", "download the file that it shows", .phrases = {"<!DOCTYPE html", "<html"}},
    {"a NetCDF or HDF grid", AS_GEOTIFF, .signatures = {"CDF\1", "CDF\2", "\x89HDF"}},
    {"a Terragen terrain", AS_GEOTIFF, .signatures = {"TERRAGEN"}},
    {"a Binary Terrain file", AS_GEOTIFF, .signatures = {"binterr"}},
    {"a Surfer grid", AS_GEOTIFF, .signatures = {"DSAA", "DSBB", "DSRB"}},
    {"a GRASS grid", AS_GEOTIFF, .signatures = {"north:"}},
    {"an Erdas Imagine grid", AS_GEOTIFF, .signatures = {"EHFA_HEADER"}},
    {"a DTED or USGS elevation file", AS_GEOTIFF, {"UHL1"}, .endings = {".dem"}},
    {"part of an ESRI binary grid", AS_GEOTIFF, .endings = {".bil", ".flt", ".adf", ".hdr"}},
    {"a GDAL virtual raster", AS_GEOTIFF, .phrases = {"<VRTDataset"}},
    {"an XYZ list of points", AS_GEOTIFF, .endings = {".xyz"}},
    {"a LAS point cloud", "make a GeoTIFF of its ground, with PDAL for example",
     .signatures = {"LASF"}},
    {"a file of GIS shapes", "draw it into a GeoTIFF with gdal_rasterize",
     .endings = {".shp", ".geojson", ".kml", ".gpkg"}},
    {"a Wavefront mesh", "read it with throng_mesh_read", .endings = {".obj"}},
    {"a glTF model", AS_OBJ, {"glTF"}, .endings = {".gltf"}},
    {"an FBX model", AS_OBJ, {"Kaydara FBX"}, .endings = {".fbx"}},
    {"a Blender file", AS_OBJ, {"BLENDER"}, .endings = {".blend"}},
    {"an STL, PLY, COLLADA or USD model", AS_OBJ, .endings = {".stl", ".ply", ".dae", ".usdz"}},
    {"a JSON document", "export the map as CSV or PNG from the program that wrote it",
     .endings = {".json"}},
};

static bool matches_at(tg_bytes bytes, size_t at, const char *pattern) {
    for (; *pattern != '\0'; pattern++, at++) {
        if (at >= bytes.size || (*pattern != '_' && (uint8_t)*pattern != bytes.data[at])) {
            return false;
        }
    }
    return true;
}

static bool is_near_start(tg_bytes bytes, const char *phrase) {
    for (size_t at = 0; at < bytes.size && at < 1024; at++) {
        if (matches_at(bytes, at, phrase)) {
            return true;
        }
    }
    return false;
}

static bool is_in_format(const tg_reading *reading, const foreign_format *format) {
    bool fits = false;
    for (size_t index = 0; index < MOST_CLUES; index++) {
        const char *signature = format->signatures[index];
        const char *phrase = format->phrases[index];
        const char *ending = format->endings[index];
        fits = fits || (signature != NULL && matches_at(reading->bytes, 0, signature)) ||
               (phrase != NULL && is_near_start(reading->bytes, phrase)) ||
               (ending != NULL && tg_path_ends_with(reading->source.path, ending));
    }
    return fits;
}

throng_status tg_refuse_foreign_format(const tg_reading *reading) {
    for (size_t index = 0; index < sizeof formats / sizeof formats[0]; index++) {
        if (is_in_format(reading, &formats[index])) {
            return TG_BAD_FORMAT(&reading->source, "this is %s, which has no reader here; %s",
                                 formats[index].name, formats[index].cure);
        }
    }
    return THRONG_OK;
}
