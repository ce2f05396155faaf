// The quarter of the cavity filter that `verify` runs, with one number for the size of all cells.
DefineConstant[ size = 1 ]; // of the cells at the irises
fine = size;
coarse = 4 * size;
Include "../../../cases/meshes/cavity_filter.geo";
