// gmsh -3 -order 2 -format msh22 ball.geo
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Physical Volume("ball") = {1};
Mesh.MeshSizeMin = 0.9;
Mesh.MeshSizeMax = 0.9;
