// One cell of an oblique lattice with the periods (1, 0, 0) and (0.3, 0.8, 0), between two plates.
// gmsh -3 lattice.geo
size = 0.14;
Point(1) = {0, 0, 0, size};
Point(2) = {1, 0, 0, size};
Point(3) = {1.3, 0.8, 0, size};
Point(4) = {0.3, 0.8, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};
cell[] = Extrude {0, 0, 0.25} { Surface{1}; };

Periodic Surface{cell[3]} = {cell[5]} Translate{1, 0, 0};
Periodic Surface{cell[4]} = {cell[2]} Translate{0.3, 0.8, 0};

Physical Volume("air") = {cell[1]};
Physical Surface("front") = {cell[2]};
Physical Surface("right") = {cell[3]};
Physical Surface("back") = {cell[4]};
Physical Surface("left") = {cell[5]};
