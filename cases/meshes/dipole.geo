// An eighth of the space around a dipole at the origin, for a wavelength of 1. The outer 0.5 is for
// the matched layer, and "shell" is a box around the dipole.
// gmsh -3 dipole.geo
SetFactory("OpenCASCADE");
DefineConstant[ size = 0.17 ]; // of the largest cells
inner = 0.6; outer = 1.1; near = 0.3;

Box(1) = {0, 0, 0, near, near, near};
Box(2) = {0, 0, 0, inner, inner, inner};
Box(3) = {0, 0, 0, outer, outer, outer};
BooleanFragments{ Volume{:}; Delete; }{}

e = 1e-6; far = 10;
Physical Volume("air") = Volume{:};
Physical Surface("magnetic") = {
  Surface In BoundingBox{-e, -e, -e, e, far, far},
  Surface In BoundingBox{-e, -e, -e, far, e, far}
};
Physical Surface("shell") = {
  Surface In BoundingBox{near - e, -e, -e, near + e, near + e, near + e},
  Surface In BoundingBox{-e, near - e, -e, near + e, near + e, near + e},
  Surface In BoundingBox{-e, -e, near - e, near + e, near + e, near + e}
};

// A point source is read off the field at one point, so the cells there are small.
Field[1] = MathEval;
Field[1].F = Sprintf("%g * Min(1, 0.12 + 1.3 * Sqrt(x^2 + y^2 + z^2))", size);
Background Field = 1;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
