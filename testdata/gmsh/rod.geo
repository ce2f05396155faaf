// A quarter of a cylinder of radius 1 and height 1, with its axis as a curve that points down.
// gmsh -3 rod.geo -order 2 -format msh22 -o rod2_ascii22.msh
// gmsh -3 rod.geo -order 3 -bin -o rod3_binary41.msh
// gmsh -3 rod.geo -order 4 -bin -format msh22 -setnumber Mesh.SecondOrderIncomplete 1 -o rod4_binary22.msh
SetFactory("OpenCASCADE");
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0};
Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Line(3) = {3, 1};
Curve Loop(1) = {1:3};
Plane Surface(1) = {1};
rod[] = Extrude{0, 0, 1}{ Surface{1}; };
axis[] = Curve In BoundingBox{-0.1, -0.1, -0.1, 0.1, 0.1, 1.1};
Physical Volume("rod") = {rod[1]};
Physical Surface("mantle") = {rod[3]};
Physical Curve("axis") = {-axis[0]};
Physical Point("origin") = {1};
Mesh.MeshSizeMin = 0.6;
Mesh.MeshSizeMax = 0.6;
