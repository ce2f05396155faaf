// The middle cell of the TESLA cavity, in mm: a wedge of 30° from the iris to the equator's plane.
// gmsh -3 tesla.geo
SetFactory("OpenCASCADE");
iris = 35; a = 12; b = 19; // the iris' radius, and its ellipse's half axes along z and r
equator = 103.353; c = 42; // the equator's radius, and its circle's
length = 57.7;

// The wall is the common tangent of ellipse and circle. Its normal, out of the ellipse, has the
// angle t to the z axis, and both curves reach equally far along it. Bisection finds t.
low = -Pi / 4; high = 0;
For i In {1:50}
  t = (low + high) / 2;
  reach = Sqrt((a * Cos(t))^2 + (b * Sin(t))^2);
  gap = length * Cos(t) + (equator - c - iris - b) * Sin(t) - c - reach;
  If (gap > 0) high = t; Else low = t; EndIf
EndFor

// The profile, with r as x.
Point(1) = {0, 0, 0};
Point(2) = {iris, 0, 0};
Point(3) = {iris + b + b^2 * Sin(t) / reach, 0, a^2 * Cos(t) / reach};
Point(4) = {equator - c - c * Sin(t), 0, length - c * Cos(t)};
Point(5) = {equator, 0, length};
Point(6) = {0, 0, length};
Point(7) = {iris + b, 0, 0};
Point(8) = {equator - c, 0, length};
Line(1) = {1, 2};
Ellipse(2) = {2, 7, 2, 3};
Line(3) = {3, 4};
Circle(4) = {4, 8, 5};
Line(5) = {5, 6};
Line(6) = {6, 1};
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};
// The faces come in the order of their curves, after the far side and the volume.
wedge[] = Extrude{{0, 0, 1}, {0, 0, 0}, Pi / 6}{ Surface{1}; };

Physical Volume("vacuum") = {wedge[1]};
Physical Surface("iris") = {wedge[2]};
Physical Surface("wall") = {wedge[{3:5}]};
Physical Surface("equator") = {wedge[6]};
Physical Surface("cuts") = {1, wedge[0]};
Mesh.MeshSizeMax = 12;
Mesh.MeshSizeFromCurvature = 16;
Mesh.ElementOrder = 2;
