// Half of a microstrip line along z, with a port between the strip and the ground at z = 0.
// gmsh -3 strip.geo
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Box(2) = {0, 0, 0, 1, 0.2, 1};
Box(3) = {0, 0, 0, 0.2, 0.2, 1};
BooleanFragments{ Volume{1:3}; Delete; }{}
MeshSize{ PointsOf{ Volume{:}; } } = 0.4;
e = 1e-3;
Physical Volume("board") = Volume In BoundingBox{-e, -e, -e, 1 + e, 0.2 + e, 1 + e};
Physical Surface("strip") = Surface In BoundingBox{-e, 0.2 - e, -e, 0.2 + e, 0.2 + e, 1 + e};
Physical Surface("feed") = Surface In BoundingBox{-e, -e, -e, 0.2 + e, 0.2 + e, e};
Physical Surface("mirror") = Surface In BoundingBox{-e, -e, -e, e, 1 + e, 1 + e};
Physical Surface("near") = Surface In BoundingBox{-e, -e, -e, 1 + e, 1 + e, e};
air() = Volume{:};
air() -= Volume In BoundingBox{-e, -e, -e, 1 + e, 0.2 + e, 1 + e};
Physical Volume("air") = air();
