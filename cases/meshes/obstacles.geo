// A parallel-plate line along z, in mm, with a metal fin over half of its gap and then a ceramic block.
// gmsh -3 obstacles.geo
SetFactory("OpenCASCADE");
DefineConstant[ size = 2 ];
width = 4; gap = 2; length = 36;
Box(1) = {0, 0, 0, width, gap, length};
Box(2) = {0, 0, 18, 3, gap, 6};
Rectangle(100) = {0, 0, 10, width, gap / 2};
BooleanFragments{ Volume{1, 2}; Surface{100}; Delete; }{}

e = 1e-3;
block() = Volume In BoundingBox{-e, -e, 18 - e, 3 + e, gap + e, 24 + e};
air() = Volume{:};
air() -= block();
Physical Volume("air") = air();
Physical Volume("ceramic") = block();
Physical Surface("near") = Surface In BoundingBox{-e, -e, -e, width + e, gap + e, e};
Physical Surface("far") = Surface In BoundingBox{-e, -e, length - e, width + e, gap + e, length + e};
Physical Surface("metal") = {
  Surface In BoundingBox{-e, -e, -e, width + e, e, length + e},
  Surface In BoundingBox{-e, gap - e, -e, width + e, gap + e, length + e},
  Surface In BoundingBox{-e, -e, 10 - e, width + e, gap + e, 10 + e}
};
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
