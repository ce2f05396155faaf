// An eighth of a ball of radius 5 mm in a cube, whose outer 20 mm are for the matched layer.
// gmsh -3 ceramic_ball.geo
SetFactory("OpenCASCADE");
radius = 5;
inner = 15;
outer = 35;
Sphere(1) = {0, 0, 0, radius, 0, Pi / 2, Pi / 2};
Box(2) = {0, 0, 0, inner, inner, inner};
Box(3) = {0, 0, 0, outer, outer, outer};
BooleanFragments{ Volume{:}; Delete; }{}

e = 1e-3;
air() = Volume{:};
air() -= 1;
Physical Volume("ball") = {1};
Physical Volume("air") = air();
Physical Surface("magnetic") = Surface In BoundingBox{-e, -e, -e, outer + e, outer + e, e};
MeshSize{ PointsOf{ Volume{:}; } } = 6;
MeshSize{ PointsOf{ Volume{1}; } } = 1.6;
Mesh.ElementOrder = 2;
