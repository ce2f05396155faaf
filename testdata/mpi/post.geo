// A strip of a parallel-plate line with a round post, in mm. One corner is meshed finely.
// gmsh -3 -order 2 -bin post.geo
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 6, 2, 24};
Cylinder(2) = {3, 0, 8, 0, 2, 0, 1.6};
BooleanFragments{ Volume{1, 2}; Delete; }{}

e = 1e-3;
Physical Volume("post") = {2};
Physical Volume("air") = {3};
Physical Surface("near") = Surface In BoundingBox{-e, -e, -e, 6 + e, 2 + e, e};
Physical Surface("plates") = {
  Surface In BoundingBox{-e, -e, -e, 6 + e, e, 24 + e},
  Surface In BoundingBox{-e, 2 - e, -e, 6 + e, 2 + e, 24 + e}
};
MeshSize{ PointsOf{ Volume{:}; } } = 2.4;
MeshSize{ Point In BoundingBox{-e, -e, -e, e, e, e} } = 0.15;
Mesh.HighOrderOptimize = 2;
