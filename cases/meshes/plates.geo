// A strip of a parallel-plate line along z, in mm. Its sides are magnetic walls.
// gmsh -3 plates.geo
SetFactory("OpenCASCADE");
DefineConstant[ size = 2 ];
width = 4; gap = 2; length = 30;
Box(1) = {0, 0, 0, width, gap, length};

e = 1e-3;
Physical Volume("filling") = {1};
Physical Surface("near") = Surface In BoundingBox{-e, -e, -e, width + e, gap + e, e};
Physical Surface("far") = Surface In BoundingBox{-e, -e, length - e, width + e, gap + e, length + e};
Physical Surface("plates") = {
  Surface In BoundingBox{-e, -e, -e, width + e, e, length + e},
  Surface In BoundingBox{-e, gap - e, -e, width + e, gap + e, length + e}
};
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
