// A piece of a strip midway between two plates, along z, in mm. Its sides are magnetic walls.
// gmsh -3 triplate.geo
SetFactory("OpenCASCADE");
DefineConstant[ size = 2 ];
width = 2; gap = 1; length = 30;
Box(1) = {0, -gap, 0, width, gap, length};
Box(2) = {0, 0, 0, width, gap, length};
BooleanFragments{ Volume{1, 2}; Delete; }{}

e = 1e-3;
w = width + e;
Physical Volume("below") = {1};
Physical Volume("above") = {2};
Physical Surface("near_below") = Surface In BoundingBox{-e, -gap - e, -e, w, e, e};
Physical Surface("near_above") = Surface In BoundingBox{-e, -e, -e, w, gap + e, e};
Physical Surface("far_below") = Surface In BoundingBox{-e, -gap - e, length - e, w, e, length + e};
Physical Surface("far_above") = Surface In BoundingBox{-e, -e, length - e, w, gap + e, length + e};
Physical Surface("strip") = Surface In BoundingBox{-e, -e, -e, w, e, length + e};
Physical Surface("plates") = {
  Surface In BoundingBox{-e, -gap - e, -e, w, -gap + e, length + e},
  Surface In BoundingBox{-e, gap - e, -e, w, gap + e, length + e}
};
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
