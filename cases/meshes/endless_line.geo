// Half of a shielded microstrip line along z, in mm: a strip 2 wide on a substrate 1 thick. The
// plane x = 0 is its plane of symmetry, and the last 5 mm are for the matched layer.
// gmsh -3 endless_line.geo
side = 5;
length = 7;
Point(1) = {0, 0, 0, 1};
Point(2) = {side, 0, 0, 2};
Point(3) = {side, 1, 0, 2};
Point(4) = {1, 1, 0, 0.25};
Point(5) = {0, 1, 0, 1};
Point(6) = {0, side, 0, 2.5};
Point(7) = {side, side, 0, 2.5};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 1};
Line(6) = {3, 7};
Line(7) = {7, 6};
Line(8) = {6, 5};
Curve Loop(1) = {1:5};
Curve Loop(2) = {6, 7, 8, -4, -3};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Extrude {0, 0, length} { Surface{1, 2}; Layers{length}; }

e = 1e-3;
Physical Volume("substrate") = {1};
Physical Volume("air") = {2};
Physical Surface("near") = {1, 2};
Physical Surface("strip") = Surface In BoundingBox{-e, 1 - e, -e, 1 + e, 1 + e, length + e};
Physical Surface("mirror") = Surface In BoundingBox{-e, -e, -e, e, side + e, length + e};
