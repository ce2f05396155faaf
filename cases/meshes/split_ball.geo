// The unit ball as eight octants, in which each split halves every edge. Its cells are quadratic.
// for n in 1 2 3; do gmsh split_ball.geo -setnumber splits $n -save -o split_ball_$n.msh; done
DefineConstant[ splits = 1 ];
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0}; Point(4) = {-1, 0, 0}; Point(5) = {0, -1, 0};
Point(6) = {0, 0, 1}; Point(7) = {0, 0, -1};
For i In {0:3}
  Circle(1 + i) = {2 + i, 1, 2 + (i + 1) % 4}; // the equator
  Circle(5 + i) = {2 + i, 1, 6};
  Circle(9 + i) = {2 + i, 1, 7};
EndFor
For i In {0:3}
  For half In {0:1}
    octant = 1 + i + 4 * half;
    meridians = 5 + 4 * half;
    Curve Loop(octant) = {1 + i, meridians + (i + 1) % 4, -(meridians + i)};
    Surface(octant) = {octant} In Sphere {1};
  EndFor
EndFor
Surface Loop(1) = {1:8};
Volume(1) = {1};
Point{1} In Volume{1};
Physical Volume("ball") = {1};

Transfinite Curve{:} = 2;
Transfinite Surface{:};
Mesh 3;
For i In {1:splits}
  RefineMesh;
EndFor
SetOrder 2;
