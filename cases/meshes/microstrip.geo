// Half of a microstrip line along z, in mm: a strip 1 wide on a substrate 1 thick, in a wide box.
// The plane x = 0 is its plane of symmetry.
// gmsh -3 microstrip.geo
side = 20;
length = 2;
fine = 0.12;
coarse = 10;
Point(1) = {0, 0, 0, 0.8};
Point(2) = {side, 0, 0, coarse};
Point(3) = {side, 1, 0, coarse};
Point(4) = {0.5, 1, 0, fine};
Point(5) = {0, 1, 0, 0.4};
Point(6) = {0, side, 0, coarse};
Point(7) = {side, side, 0, coarse};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 1};
Line(6) = {3, 7};
Line(7) = {7, 6};
Line(8) = {6, 5};
Curve Loop(1) = {1, 2, 3, 4, 5};
Curve Loop(2) = {6, 7, 8, -4, -3};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
// In layers, so that the line has the same cross-section of triangles all along.
Extrude {0, 0, length} { Surface{1, 2}; Layers{4}; }

e = 1e-3;
Physical Volume("substrate") = {1};
Physical Volume("air") = {2};
Physical Surface("near") = {1, 2};
Physical Surface("far") = Surface In BoundingBox{-e, -e, length - e, side + e, side + e, length + e};
Physical Surface("strip") = Surface In BoundingBox{-e, 1 - e, -e, 0.5 + e, 1 + e, length + e};
Physical Surface("mirror") = Surface In BoundingBox{-e, -e, -e, e, side + e, length + e};
